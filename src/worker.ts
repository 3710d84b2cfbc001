import { workerData } from "node:worker_threads";
import { replay } from "./catalogue/replay";
import { summarise } from "./frontend/files/summary";
import type { Replayed, Summarised, WorkerData } from "./project/background";
import { Cache } from "./workspace/cache";
import { diskStorage } from "./workspace/storage";
import { Snapshot } from "./workspace/tree";

// The other thread of `Background`.

const { root, migrations, setup, frontend, port, done, taken } = workerData as WorkerData;
const disk = new Snapshot(diskStorage(root));

function advance(): void {
  Atomics.add(done, 0, 1);
  Atomics.notify(done, 0);
}

try {
  const kept: Replayed["kept"] = [];
  const cache = { get: () => undefined, set: (...entry: Replayed["kept"][number]) => kept.push(entry) };
  const derived = new Cache().derive("catalogue", "", disk, (tree) =>
    replay(tree, migrations, setup, advance, cache),
  );
  port.postMessage({ derived, kept } satisfies Replayed);
} catch {
  port.postMessage(undefined); // The main thread meets the same error, and can report it.
}
advance();

for (const [position, file] of [...frontend.entries()].reverse()) {
  const content = Atomics.exchange(taken, position, 1) === 0 ? disk.read(file) : undefined;
  if (content) port.postMessage([`${content.hash} ${file}`, summarise(file, content)] satisfies Summarised);
}
