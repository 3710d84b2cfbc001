import { posix } from "node:path";
import { attempt } from "./errors";
import type { Tree } from "./tree";

/** The files below `folder`. It follows no link to a folder, and enters none whose name is `skipped`. */
export function filesBelow(tree: Tree, folder: string, skipped: RegExp): string[] {
  const entries = attempt(() => tree.entries(folder));
  return (Array.isArray(entries) ? entries : []).flatMap(({ name, isFolder, isLink }) => {
    if (!isFolder) return posix.join(folder, name);
    return isLink || skipped.test(name) ? [] : filesBelow(tree, posix.join(folder, name), skipped);
  });
}
