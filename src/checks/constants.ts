import { getOrCreate } from "../workspace/collections";
import { resolveModule } from "../workspace/resolve-module";
import type { Content, Tree } from "../workspace/tree";
import { exportedOrigins } from "./flow/exports";
import { Flow, flowOf } from "./flow/flow";
import { spellings, type Constant, type Importer } from "./flow/strings";
import { Unreadable, type Outline } from "./syntax/outline";
import { parseSource } from "./syntax/parse";

/** How many modules a constant can be passed through. */
const MAX_HOPS = 10;

const outlines = new WeakMap<Content, Outline>();

/** The strings that `file` gets from its imports. */
export function importerFor(tree: Tree, aliases: Record<string, string>, file: string): Importer {
  const answers = new Map<string, Constant[]>();
  const from =
    (importer: string, hops: number): Importer =>
    (module, path) => {
      const home = hops < MAX_HOPS ? resolveModule(tree, importer, module, aliases) : undefined;
      const content = home === undefined ? undefined : tree.read(home);
      if (home === undefined || !content) return [];
      const key = JSON.stringify([home, path]);
      if (!answers.has(key)) {
        answers.set(key, []); // Ends a cycle of imports.
        answers.set(key, exportedStrings(home, content, path, from(home, hops + 1)));
      }
      return answers.get(key) ?? [];
    };
  return from(file, 0);
}

function exportedStrings(file: string, content: Content, path: string[], importer: Importer): Constant[] {
  try {
    const parse = (): Outline => flowOf(parseSource(file, asModule(file, content))).outline;
    // A flow counts its steps, so one that was kept would run out of them in a long-lived process.
    const flow = new Flow(getOrCreate(outlines, content, parse));
    return spellings(flow, exportedOrigins(flow, path), importer).map(
      ({ pattern, origin, importedFrom }) =>
        importedFrom ?? { pattern, file, line: origin.node.loc.start.line },
    );
  } catch (error) {
    // The reference is then listed as unknown.
    if (error instanceof Unreadable) return [];
    throw error;
  }
}

function asModule(file: string, content: Content): Content {
  return file.endsWith(".json") && content.text !== undefined
    ? { ...content, text: `module.exports = ${content.text}` }
    : content;
}
