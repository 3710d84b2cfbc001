import type { Tree } from "../workspace/tree";
import type { Importer } from "./flow/strings";
import { Modules } from "./modules";

/** The strings that `file` gets from its imports. */
export function importerFor(tree: Tree, aliases: Record<string, string>, file: string): Importer {
  return new Modules(tree, aliases).importerFor(file);
}
