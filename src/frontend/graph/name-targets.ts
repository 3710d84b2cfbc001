import type { TSESTree } from "@typescript-eslint/utils";
import type { SourceFile } from "../../checks/source-file";
import type { Node } from "../../syntax/nodes";
import { own } from "../../workspace/collections";
import type { Globals } from "../files/globals";
import { specifiersAt } from "../files/imports";
import { exportPart, PART, toPart, type PartTarget } from "../links";
import type { Modules } from "../modules";
import { memberTakenFrom } from "../uses";
import { variablePart, type ScriptParts } from "./script-parts";

/** The parts that the names of one file stand for, in it or in other files. */
export class NameTargets {
  constructor(
    readonly source: SourceFile,
    readonly parts: ScriptParts,
    private readonly modules: Modules,
    readonly globals: Globals,
  ) {}

  variable(name: TSESTree.Identifier): PartTarget[] {
    const variable = this.source.outline.variableOf(name);
    if (!variable)
      return (own(this.globals.functions, name.name) ?? []).map((file) =>
        toPart(exportPart(name.name), file),
      );
    if (variable.defs[0]?.type === "ImportBinding") return this.imported(name);
    const part = variablePart(variable);
    const narrower = `${part}.${memberTakenFrom(name) ?? ""}`;
    if (this.parts.all.includes(narrower)) return [toPart(narrower)];
    return this.parts.all.includes(part) || this.parts.inside(part).length > 0 ? [toPart(part)] : [];
  }

  imported(name: Node, member = memberTakenFrom(name)): PartTarget[] {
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

  /** What `import()` or the like loads. Nothing for any other node. */
  loadedBy(node: Node): PartTarget[] {
    return specifiersAt(node)
      .flatMap((specifier) => this.modules.resolve(this.source.file, specifier))
      .map((file) => toPart(PART.whole, file));
  }
}
