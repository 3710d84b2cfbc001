/**
 * With an empty cache, a second thread does the work that needs no knowledge of the checks. It replays the migrations,
 * and then summarises the Vue components from the last to the first. This thread does whatever it finds undone.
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
  components: string[];
}

export interface WorkerData extends Job {
  port: MessagePort;
  /** Counts the migrations that are done, and once more when the replay's result is sent. */
  done: Int32Array;
}

/** The first message, or `undefined` if the replay failed. */
export interface Replayed {
  derived: Derived<Catalogue>;
  /** What the replay keeps for the next one. */
  kept: Parameters<Cache["set"]>[];
}

/** Each later message. */
export type Summarised = [file: string, hash: string, summary: unknown];

/** A worker that dies cannot say so to a blocked thread, so one that is silent for this long is given up. */
const PATIENCE_MS = 10_000;

const RESOURCE_LIMITS = {
  // As much as the main thread has, so that both find the same code nested too deeply.
  stackSizeMb: 1,
  // V8 reserves far more by default, and aborts the process where `ulimit -v` does not allow that.
  codeRangeSizeMb: 16,
};

export class Background {
  private readonly summaries = new Map<string, unknown>();

  private constructor(
    private readonly worker: Worker,
    private readonly done: Int32Array,
    private readonly receive: () => { message: unknown } | undefined,
  ) {}

  /** Gives nothing where there is no second core, or no thread can be started. */
  static start(job: Job): Background | undefined {
    if (os.availableParallelism() < 2) return undefined;
    const threads = require("node:worker_threads") as typeof import("node:worker_threads");
    const { port1: answers, port2: port } = new threads.MessageChannel();
    const done = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    try {
      const worker = new threads.Worker(path.join(PACKAGE_ROOT, "dist/bundle/worker.js"), {
        workerData: { ...job, port, done } satisfies WorkerData,
        transferList: [port],
        execArgv: [],
        resourceLimits: RESOURCE_LIMITS,
      });
      worker.on("error", () => undefined).unref();
      return new Background(worker, done, () => threads.receiveMessageOnPort(answers));
    } catch {
      return undefined;
    }
  }

  /** Waits for the replay. Call it once, before all else. */
  replayed(onMigration: () => void): Replayed | undefined {
    for (let seen = 0; Atomics.wait(this.done, 0, seen, PATIENCE_MS) !== "timed-out"; seen++) {
      const received = this.receive();
      if (received) return received.message as Replayed | undefined;
      onMigration();
    }
    return undefined;
  }

  /** The summary of a component with this content, if it is ready. */
  summaryOf(file: string, hash: string): unknown {
    for (let received; (received = this.receive());) {
      const [ready, readyHash, summary] = received.message as Summarised;
      this.summaries.set(`${readyHash} ${ready}`, summary);
    }
    return this.summaries.get(`${hash} ${file}`);
  }

  stop(): void {
    void this.worker.terminate();
    this.summaries.clear();
  }
}
