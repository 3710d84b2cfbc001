import type { TSESTree } from "@typescript-eslint/utils";
import { locateIn } from "./locations";

/** The bare tree of a module, or nothing. It has no comments, and a name that is declared twice passes. */
export function trySkim(text: string): TSESTree.Program | undefined {
  const { parse } = require("meriyah") as typeof import("meriyah");
  try {
    const ast = parse(text, {
      sourceType: "module",
      ranges: { range: true },
      raw: true,
    }) as unknown as TSESTree.Program;
    locateIn(text, ast);
    return ast;
  } catch {
    return undefined;
  }
}
