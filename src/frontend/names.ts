import type { TSESTree } from "@typescript-eslint/utils";
import { calleeName, keyName, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { accessOf } from "./initially-false-state";
import { exportPart, PART, toPart, type PartTarget } from "./links";
import type { Modules } from "./modules";
import { partsAmong, variablePart } from "./parts";
import { scan } from "./scan";

/** The parts that the names of one file stand for, in it or in the files that it imports. */
export class Names {
  /** The file's parts that hold code. */
  readonly parts: string[];

  constructor(
    readonly source: SourceFile,
    nodes: Node[],
    private readonly modules: Modules,
  ) {
    this.parts = partsAmong(nodes);
  }

  /** The parts of the functions in the object whose part is `part`. */
  partsInside(part: string): string[] {
    return this.parts.filter((known) => known.startsWith(`${part}.`));
  }

  variable(name: TSESTree.Identifier): PartTarget[] {
    const variable = this.source.outline.variableOf(name);
    if (!variable) return [];
    if (variable.defs[0]?.type === "ImportBinding") return this.imported(name);
    const part = variablePart(variable);
    const narrower = `${part}.${memberTakenFrom(name) ?? ""}`;
    if (this.parts.includes(narrower)) return [toPart(narrower)];
    return this.parts.includes(part) || this.partsInside(part).length > 0 ? [toPart(part)] : [];
  }

  imported(name: Node): PartTarget[] {
    const member = memberTakenFrom(name);
    return this.source.flow
      .origins(name)
      .flatMap(({ module, path }) =>
        module === undefined ? [] : this.exportsOf(module, member === undefined ? path : [...path, member]),
      );
  }

  /** A component is used as a whole, and so is a module whose `path` is empty. */
  exportsOf(specifier: string, path: string[]): PartTarget[] {
    return this.modules
      .resolve(this.source.file, [specifier])
      .map((file) =>
        toPart(path.length === 0 || file.endsWith(".vue") ? PART.whole : exportPart(...path), file),
      );
  }

  /** What `import()`, `require()` or `import.meta.glob()` loads. Nothing for any other node. */
  loadedBy(node: Node): PartTarget[] {
    const isCall = node.type === "CallExpression" && /^(require|glob(Eager)?)$/.test(calleeName(node) ?? "");
    if (!isCall && node.type !== "ImportExpression") return [];
    return scan("", this.source.textOf(node))
      .imports.flatMap(({ specifier }) => this.modules.resolve(this.source.file, specifier))
      .map((file) => toPart(PART.whole, file));
  }
}

export function memberTakenFrom(node: Node): string | undefined {
  const access = accessOf(node);
  return access && keyName(access);
}
