import { workerData } from "node:worker_threads";
import { Cache } from "../workspace/cache";
import { diskStorage } from "../workspace/storage";
import { Snapshot } from "../workspace/tree";
import type { Answer, Job } from "./background";
import { replay } from "./replay";

// The other thread of `replayInBackground`.

const { root, files, setup, port, done } = workerData as Job;

function advance(): void {
  Atomics.add(done, 0, 1);
  Atomics.notify(done, 0);
}

try {
  const disk = new Snapshot(diskStorage(root));
  const kept: Answer["kept"] = [];
  const cache = { get: () => undefined, set: (...entry: Answer["kept"][number]) => kept.push(entry) };
  const derived = new Cache().derive("catalogue", "", disk, (tree) =>
    replay(tree, files, setup, advance, cache),
  );
  port.postMessage({ derived, kept } satisfies Answer);
} catch {
  port.postMessage(undefined); // The main thread meets the same error, and can report it.
}
advance();
