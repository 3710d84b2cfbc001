/**
 * With an empty cache, a second thread does the work that needs no knowledge of the checks. It replays the migrations,
 * and then summarises the frontend's files from the last to the first. This thread does whatever it finds undone.
 * The summaries alone save a tenth of a cold audit.
 */
import os from "node:os";
import path from "node:path";
import type { MessagePort, Worker } from "node:worker_threads";
import type { Catalogue } from "../catalogue/types";
import type { Cache, Derived } from "../workspace/cache";
import type { Setup } from "../workspace/config";
import { PACKAGE_ROOT } from "../workspace/package";

export interface Job {
  root: string;
  migrations: string[];
  setup: Setup;
  frontend: string[];
}

export interface WorkerData extends Job {
  port: MessagePort;
  /** Counts the migrations that are done, and once more when the replay's result is sent. */
  done: Int32Array;
  /** For each file of the frontend, 1 once a thread has begun to summarise it. */
  taken: Int32Array;
}

/** The first message, or `undefined` if the replay failed. */
export interface Replayed {
  derived: Derived<Catalogue>;
  /** What the replay keeps for the next one. */
  kept: Parameters<Cache["set"]>[];
}

/** Each later message. */
export type Summarised = [hashAndFile: string, summary: unknown];

/** A worker that dies cannot say so to a blocked thread, so one that is silent for this long is given up. */
const PATIENCE_MS = 10_000;

const RESOURCE_LIMITS = {
  // As much as the main thread has, so that both find the same code nested too deeply.
  stackSizeMb: 1,
  // V8 reserves far more by default, and aborts the process where `ulimit -v` does not allow that.
  codeRangeSizeMb: 16,
};

export class Background {
  /** `null` until its message has come. */
  private replay: Replayed | undefined | null = null;
  private readonly summaries = new Map<string, unknown>();
  private readonly positions: Map<string, number>;

  private constructor(
    private readonly worker: Worker,
    private readonly data: WorkerData,
    private readonly nextMessage: () => { message: unknown } | undefined,
  ) {
    this.positions = new Map(data.frontend.map((file, position) => [file, position]));
  }

  /** Gives nothing where there is no second core, or no thread can be started. */
  static start(job: Job): Background | undefined {
    if (os.availableParallelism() < 2) return undefined;
    const threads = require("node:worker_threads") as typeof import("node:worker_threads");
    const { port1: answers, port2: port } = new threads.MessageChannel();
    const workerData = { ...job, port, done: counters(1), taken: counters(job.frontend.length) };
    try {
      const worker = new threads.Worker(path.join(PACKAGE_ROOT, "dist/bundle/worker.js"), {
        workerData,
        transferList: [port],
        execArgv: [],
        resourceLimits: RESOURCE_LIMITS,
      });
      worker.on("error", () => undefined).unref();
      return new Background(worker, workerData, () => threads.receiveMessageOnPort(answers));
    } catch {
      return undefined;
    }
  }

  get frontend(): string[] {
    return this.data.frontend;
  }

  hasReplayed(): boolean {
    return this.receive() !== null;
  }

  /** Waits for the replay. */
  replayed(onMigration: () => void): Replayed | undefined {
    for (let seen = 0; !this.hasReplayed(); seen++) {
      if (Atomics.wait(this.data.done, 0, seen, PATIENCE_MS) === "timed-out") break;
      onMigration();
    }
    return this.replay ?? undefined;
  }

  /** The summary of a file with this content, if it is ready. If not, the other thread leaves it to this one. */
  summaryOf(file: string, hash: string): unknown {
    const position = this.positions.get(file);
    if (position === undefined || Atomics.exchange(this.data.taken, position, 1) === 0) return undefined;
    this.receive();
    return this.summaries.get(`${hash} ${file}`);
  }

  stop(): void {
    void this.worker.terminate();
    this.summaries.clear();
  }

  private receive(): Replayed | undefined | null {
    for (let received; (received = this.nextMessage());) {
      if (this.replay === null) this.replay = received.message as Replayed | undefined;
      else this.summaries.set(...(received.message as Summarised));
    }
    return this.replay;
  }
}

function counters(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
}
