import { getOrCreate } from "../../workspace/collections";
import type { Seed } from "../../workspace/config";
import { askOf, type Ask } from "../flow/answers";
import { calleeOf, type Callee } from "../flow/callees";
import { flowOf, type Flow } from "../flow/flow";
import type { Importer } from "../flow/strings";
import { shortName, type Check } from "../inference/check";
import { infer } from "../inference/infer";
import { resolveCheck, seedOf, type Surroundings } from "../inference/resolver";
import { summarise } from "../inference/summarise";
import type { FileSummary } from "../inference/summary";
import { enclosingNames } from "../syntax/names";
import type { Call, Node } from "../syntax/nodes";
import type { Outline, Parsed } from "../syntax/outline";

export interface CheckCall {
  call: Call;
  callee: Callee;
  check: Check;
}

/** One file as it is now, saved or not, with the checks of the rest of the project. */
export class SourceFile {
  readonly outline: Outline;
  readonly flow: Flow;
  readonly checkCalls: CheckCall[];
  private readonly surroundings: Surroundings;
  private readonly checks = new Map<string, Check | undefined>();

  constructor(
    readonly file: string,
    readonly text: string,
    readonly parsed: Parsed,
    project: Surroundings,
    readonly importer: Importer,
    summary: FileSummary | undefined,
  ) {
    this.flow = flowOf(parsed);
    this.outline = this.flow.outline;
    this.surroundings = infer(new Map([[file, summary ?? summarise(this.flow)]]), project).surroundings;
    this.checkCalls = this.outline.calls.flatMap((call) => {
      const callee = calleeOf(this.flow, call.callee);
      const check = callee && this.checkOf(callee);
      return callee && check ? [{ call, callee, check }] : [];
    });
  }

  checkOf(callee: Callee): Check | undefined {
    return getOrCreate(this.checks, JSON.stringify(callee), () =>
      resolveCheck(this.surroundings, this.file, callee),
    );
  }

  seedOf(callee: Callee): Seed | undefined {
    return seedOf(this.surroundings.seeds, callee);
  }

  /** Whether the class that the caller extends defines `callee`. */
  isMethodOfParent({ name, hints = [] }: Callee): boolean {
    return this.surroundings
      .definitions(name)
      .some(({ owner }) => owner !== undefined && hints.includes(owner));
  }

  /** The checks whose result `node` can be. */
  checksBehind(node: Node): (Ask & { check: Check })[] {
    return this.flow.origins(node).flatMap((origin) => {
      const ask = askOf(this.flow, origin);
      const check = ask && this.checkOf(ask.callee);
      return ask && check ? [{ ...ask, check }] : [];
    });
  }

  /** Whether `node` is part of how one of the basic checks is defined. */
  isInsideSeed(node: Node): boolean {
    return enclosingNames(node).some((name) =>
      this.surroundings.seeds.some((seed) => shortName(seed) === name),
    );
  }

  textOf(node: Node): string {
    return this.text.slice(...node.range);
  }
}
