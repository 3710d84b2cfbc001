import { REGISTRAR } from "../conventions/care-sockets";
import { getOrCreate, memoised } from "../workspace/collections";
import type { Seed } from "../workspace/config";
import { askOf, type Ask } from "../values/answers";
import { importedFrom, ownersOf } from "../values/by-name";
import { wantedCallee, type Callee } from "../values/callees";
import { flowOf, type Flow } from "../values/flow";
import { spellings, type Importer } from "../values/strings";
import { checkOfSeed, shortName, type Check } from "./inference/check";
import { infer } from "./inference/infer";
import { checkNameTest, type IsCheckName, type Surroundings } from "./inference/definition";
import { candidatesFor, resolveCheck, resolveSeed } from "./inference/check-of-call";
import { summarise } from "./inference/summarise";
import type { FileSummary } from "./inference/summary";
import type { Modules } from "../values/modules";
import { functionName } from "../syntax/names";
import { closest, isFunction, keyName, type Call, type FunctionNode, type Node } from "../syntax/nodes";
import type { Outline, Parsed } from "../syntax/outline";
import type { Memory, Recall } from "./memory";

export interface CheckCall {
  call: Call;
  callee: Callee;
  check: Check;
}

/** One file as it is now, saved or not, with the checks of the rest of the project. */
export class SourceFile {
  readonly outline: Outline;
  readonly flow: Flow;
  readonly importer: Importer;
  readonly checkCalls: CheckCall[];
  readonly recalled: Recall;
  private readonly surroundings: Surroundings;
  private readonly mayBeCheck: (callee: Callee) => boolean;
  private readonly behind = new Map<Node, (Ask & { check: Check })[]>();
  private readonly checks = new Map<Callee, Check | undefined>();

  constructor(
    readonly file: string,
    readonly text: string,
    readonly parsed: Parsed,
    project: Surroundings,
    readonly modules: Modules,
    /** Whether a text is the name of a right, or a slip for one, and can hardly mean anything else. */
    readonly isRight: (text: string) => boolean,
    summary: FileSummary | undefined,
    memory: Memory | undefined,
  ) {
    this.flow = flowOf(parsed);
    this.outline = this.flow.outline;
    this.importer = modules.importerFor(file);
    this.recalled = memory?.recallIn(this.outline, text) ?? ((_topic, _node, compute) => compute());
    const isKnown = checkNameTest(project.seeds, (name) => project.definitions(name).length > 0);
    const current =
      summary && !summary.passedOver.some(isKnown)
        ? summary
        : summarise(this.flow, isKnown, memory && mereHandlers(this.flow, isKnown));
    const own = new Set(current.functions.flatMap(({ names, start }) => [...names, start]));
    this.mayBeCheck = ({ name, start }) => own.has(start ?? name) || (start === undefined && isKnown(name));
    this.surroundings = infer(new Map([[file, current]]), project).surroundings;
    this.checkCalls = this.outline.calls.flatMap((call) => {
      const callee = wantedCallee(this.flow, call, this.mayBeCheck);
      const check = callee && (this.checkOf(callee) ?? this.vouchedFor(call, callee));
      return callee && check ? [{ call, callee, check }] : [];
    });
  }

  checkOf(callee: Callee): Check | undefined {
    if (!this.mayBeCheck(callee)) return undefined;
    return getOrCreate(this.checks, callee, () => resolveCheck(this.surroundings, this.file, callee));
  }

  seedOf(callee: Callee): Seed | undefined {
    return this.checkOf(callee) && resolveSeed(this.surroundings, this.file, callee);
  }

  /** Whether `callee` is defined where the file says it is from, and is not just matched by its name. */
  isLocated(callee: Callee): boolean {
    const home = importedFrom(this.surroundings, this.file, callee);
    const owners = ownersOf(this.surroundings, this.file, callee);
    return candidatesFor(this.surroundings, this.file, callee).some(
      ({ file, owner = "", isMethod }) => file === home || (isMethod && owners.includes(owner)),
    );
  }

  /** The files that define a function with the name of a check. */
  homesOf(name: string): string[] {
    return this.surroundings.definitions(name).map(({ file }) => file);
  }

  /** The checks whose result `node` can be. */
  checksBehind(node: Node): (Ask & { check: Check })[] {
    const known = this.behind.get(node);
    if (known) return known;
    const found: (Ask & { check: Check })[] = [];
    for (const origin of this.flow.origins(node)) {
      const ask = askOf(this.flow, origin);
      const check = ask && this.checkOf(ask.callee);
      if (ask && check) found.push({ ...ask, check });
    }
    this.behind.set(node, found);
    return found;
  }

  /** Whether `node` is part of how one of the basic checks is defined. */
  isInsideSeed(node: Node): boolean {
    return closest(node, (fn) => isFunction(fn) && this.isSeed(fn)) !== undefined;
  }

  private readonly isSeed = memoised((fn: FunctionNode): boolean => {
    const name = functionName(fn) ?? "";
    return (
      this.surroundings.seeds.some((seed) => shortName(seed) === name) ||
      this.seedOf({ name, start: fn.range[0] }) !== undefined
    );
  });

  /** Where functions of one name disagree, a call that is given a right goes to the check. */
  private vouchedFor(call: Call, callee: Callee): Check | undefined {
    const seed = this.surroundings.seeds.find(
      ({ name, module }) => name === callee.name && module === undefined,
    );
    const argument = seed?.position === undefined ? undefined : call.arguments[seed.position];
    if (!seed || !argument || callee.via || callee.isGiven || this.isLocated(callee)) return undefined;
    const names = spellings(this.flow, this.flow.origins(argument), this.importer);
    if (callee.start !== undefined || !names.some(({ pattern }) => this.isRight(pattern.join("*"))))
      return undefined;
    this.checks.set(callee, checkOfSeed(seed));
    return this.checks.get(callee);
  }

  textOf(node: Node): string {
    return this.text.slice(...node.range);
  }
}

/** The methods that a file only registers for events. It never calls them, so a keystroke need not find out if they are checks. */
function mereHandlers(flow: Flow, isCheckName: IsCheckName): Set<Node | undefined> {
  const handlers = flow.outline.callsNamed(REGISTRAR).flatMap(({ arguments: [, handler] }) => {
    const name = handler && keyName(handler);
    const isOnlyUse =
      name !== undefined && flow.outline.members.get(name)?.length === 1 && !isCheckName(name);
    return (handler && isOnlyUse ? flow.functionOf(handler) : undefined) ?? [];
  });
  return new Set(handlers);
}
