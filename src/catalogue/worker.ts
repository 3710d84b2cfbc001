import { workerData } from "node:worker_threads";
import { Cache } from "../workspace/cache";
import { diskStorage } from "../workspace/storage";
import { Snapshot } from "../workspace/tree";
import type { Job } from "./background";

// The other thread of `replayInBackground`.

const { root, files, setup, port, done } = workerData as Job;

function advance(): void {
  Atomics.add(done, 0, 1);
  Atomics.notify(done, 0);
}

try {
  const { replay } = require("./replay") as typeof import("./replay");
  const disk = new Snapshot(diskStorage(root));
  port.postMessage(new Cache().derive("catalogue", "", disk, (tree) => replay(tree, files, setup, advance)));
} catch {
  port.postMessage(undefined); // The main thread meets the same error, and can report it.
}
advance();
