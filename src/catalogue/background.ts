import os from "node:os";
import path from "node:path";
import type { MessagePort } from "node:worker_threads";
import type { Cache, Derived } from "../workspace/cache";
import type { Setup } from "../workspace/config";
import { PACKAGE_ROOT } from "../workspace/package";
import type { Catalogue } from "./types";

export interface Job {
  root: string;
  files: string[];
  setup: Setup;
  port: MessagePort;
  /** Counts the migrations that are done, and once more when the answer is sent. */
  done: Int32Array;
}

export interface Answer {
  derived: Derived<Catalogue>;
  /** What the replay keeps for the next one. */
  kept: Parameters<Cache["set"]>[];
}

/** A worker that dies cannot say so to a blocked thread, so one that is silent for this long is given up. */
const PATIENCE_MS = 10_000;
/** As much as the main thread has, so that both find the same code nested too deeply. */
const STACK_MB = 1;
/** V8 reserves far more by default, and aborts the process where `ulimit -v` does not allow that. */
const CODE_RANGE_MB = 16;

/**
 * Replays the migrations on disk in another thread while `meanwhile` runs in this one.
 * Gives nothing where that fails, and the caller then replays them itself.
 */
export function replayInBackground(
  job: Omit<Job, "port" | "done">,
  meanwhile: () => void,
  onFile: () => void,
  cache?: Cache,
): Derived<Catalogue> | undefined {
  if (os.availableParallelism() < 2) return undefined;
  const threads = require("node:worker_threads") as typeof import("node:worker_threads");
  const { port1: answers, port2: port } = new threads.MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  let worker;
  try {
    worker = new threads.Worker(path.join(PACKAGE_ROOT, "dist/bundle/worker.js"), {
      workerData: { ...job, port, done } satisfies Job,
      transferList: [port],
      execArgv: [],
      resourceLimits: { stackSizeMb: STACK_MB, codeRangeSizeMb: CODE_RANGE_MB },
    });
  } catch {
    return undefined;
  }
  worker.on("error", () => undefined).unref();
  try {
    meanwhile();
    for (let seen = 0; Atomics.wait(done, 0, seen, PATIENCE_MS) !== "timed-out"; seen++) {
      const received = threads.receiveMessageOnPort(answers);
      const answer = received?.message as Answer | undefined;
      for (const entry of answer?.kept ?? []) cache?.set(...entry);
      if (received) return answer?.derived;
      onFile();
    }
    return undefined;
  } finally {
    void worker.terminate();
  }
}
