import type { ts } from "ts-morph";
import { getOrCreate } from "../../workspace/collections";
import { COSTS, formatLimit, LIMITS } from "../../workspace/limits";
import { derive, LONG_LOOP, primitive, UNDEFINED, type Unknown } from "../values";
import {
  Halt,
  native,
  Thrown,
  type ArrayValue,
  type AsyncCall,
  type Call,
  type Mutable,
  type ObjectValue,
  type Value,
} from "./objects";
import { emptySource } from "./parse";

/** The construct at whose end execution is certain again. */
export type Boundary = "branch" | "iteration" | "loop" | "function";

interface Doubt {
  cause: Unknown;
  since: number;
  until: Boundary;
}

/** What the evaluator tells whoever runs it. */
export interface Observer {
  declared(name: string, value: Value): void;
  /** Code that cannot be read was called. `handsOverDatabase` if it was given a way to run queries. */
  calledUnknown(callee: Unknown, args: Value[], handsOverDatabase: boolean): void;
}

/** How one file is run. */
export interface RunSettings {
  stepLimit: number;
  /** Where whatever may fail does. */
  failing?: ReadonlySet<ts.Node>;
  /** The working directory, from the project's root, where it is known. */
  cwd?: string;
  /** Decides a condition that is unknown. Without it, both ways run in doubt. */
  choose?: (condition: ts.Node) => boolean;
  observer?: Observer;
}

/** What starts afresh with each run of a file. */
export class RunState {
  steps = 0;
  /** It has cut a loop short, or run out of steps. */
  isShortOfSteps = false;
  /** It has changed a global or a function, which any later file may see. */
  changesGlobals = false;
  /** Why an exception may have been thrown that this run went on without. */
  doubtfulThrow: Unknown | undefined;
  /** The places that may throw, into a handler that may go on, and otherwise. */
  readonly guardedRisks = new Map<ts.Node, Unknown>();
  readonly risks = new Map<ts.Node, Unknown>();
  /** The asynchronous work that the current code has not awaited, and that which it has. */
  readonly pending = new Set<object>();
  readonly settled: object[] = [];
  turn = 0;
  /** For each older object that it has changed, what that was before. */
  readonly saved = new Map<object, object>();

  constructor(
    readonly entry: ts.SourceFile,
    readonly settings: RunSettings,
    readonly startedAt: number,
  ) {}
}

/**
 * Stands for one process of Node, which runs one file after another.
 *
 * Code that may or may not run, such as a branch on an unknown value, runs *in doubt*: whatever it changes that
 * existed before becomes unknown. After `let a = 1; if (process.env.X) { let b = 2; a = b; }`, `a` is unknown.
 */
export class Runtime {
  run: RunState;
  /** The expression being evaluated. */
  site: ts.Node;
  /** The last call that was made from the migration's own file. */
  entrySite: ts.Node;
  callDepth = 0;
  /** How many `try` blocks around the current code have a handler that may go on. */
  guards = 0;
  asyncCall: AsyncCall = { caller: undefined, createdAt: 0 };
  private clock = 0;
  private doubts: Doubt[] = [];

  constructor() {
    this.run = new RunState(emptySource(""), { stepLimit: Infinity }, 0);
    this.site = this.entrySite = this.run.entry;
  }

  /** Begins a run of `entry`. If the last run was of that file too, its changes are taken back. */
  start(entry: ts.SourceFile, settings: RunSettings): void {
    for (const [target, before] of entry === this.run.entry ? this.run.saved : []) {
      for (const key of Object.keys(target)) Reflect.deleteProperty(target, key);
      Object.assign(target, before);
    }
    this.run = new RunState(entry, settings, this.now());
    this.site = this.entrySite = entry;
    this.asyncCall = { caller: undefined, createdAt: 0 };
    this.doubts = [];
  }

  /** Keeps the present state of `target`, in case this run is taken back. */
  save(target: object): void {
    const copy = (field: unknown): unknown =>
      field instanceof Map ? new Map(field) : Array.isArray(field) ? [...(field as unknown[])] : field;
    getOrCreate(this.run.saved, target, () =>
      Object.fromEntries(Object.entries(target).map(([key, field]) => [key, copy(field)])),
    );
  }

  /** Call it before each change to `target`. Gives why that change may not happen. */
  change(target: Mutable): Unknown | undefined {
    if (target.createdAt < this.run.startedAt) this.save(target);
    if (target.createdAt === 0) this.run.changesGlobals = true;
    let call: AsyncCall | undefined = this.asyncCall;
    while (call && !call.hasAwaited) call = call.caller;
    if (call && target.createdAt < call.createdAt) target.changedIn = call;
    return this.doubtAbout(target);
  }

  /** Why `target` may be otherwise by now: a call changes it after an `await`, and the current code has not waited. */
  raceFor({ changedIn }: Mutable): Unknown | undefined {
    let isAwaited = true;
    for (let call = changedIn; call; call = call.caller) {
      if (call === this.asyncCall)
        return isAwaited ? undefined : this.unknown("an async function that is not awaited changes it");
      isAwaited &&= call.isAwaited === true;
    }
    return undefined;
  }

  spend(steps: number): void {
    const { stepLimit } = this.run.settings;
    if ((this.run.steps += steps) <= stepLimit) return;
    this.run.isShortOfSteps = true;
    this.halt(`it takes more than ${formatLimit(Math.floor(stepLimit))} steps to evaluate`);
  }

  /** For a loop that starts now: why its further rounds are unknown, once it has had its share of the steps left. */
  share(): (upcoming?: number) => Unknown | undefined {
    const [{ site }, { steps }] = [this, this.run];
    const end = steps + (this.run.settings.stepLimit - steps) * (this.run.isShortOfSteps ? 0.1 : 0.6);
    return (upcoming = 0) => {
      if (this.run.steps + upcoming <= end) return undefined;
      this.run.isShortOfSteps = true;
      return this.unknown(LONG_LOOP, site);
    };
  }

  /** Whether what may throw here does so in this run. */
  mayThrow(cause: Unknown, site = this.site): boolean {
    (this.guards > 0 ? this.run.guardedRisks : this.run.risks).set(site, cause);
    return this.run.settings.failing?.has(site) ?? false;
  }

  decide(truth: boolean | Unknown, condition: ts.Node): boolean | Unknown {
    return typeof truth === "boolean" ? truth : (this.run.settings.choose?.(condition) ?? truth);
  }

  /** A handler of a promise comes after the work that it guards. */
  guardAll(): void {
    for (const [site, cause] of this.run.risks) this.run.guardedRisks.set(site, cause);
    this.run.risks.clear();
  }

  /** Accounts for a string before it is built. */
  reserveText(length: number): void {
    if (length > LIMITS.stringLength) {
      this.halt(`it builds a string of more than ${formatLimit(LIMITS.stringLength)} characters`);
    }
    this.spend(length / 50);
  }

  halt(reason: string, node = this.site): never {
    throw new Halt(reason, node);
  }

  /** Throws an error that the analysed program can catch. */
  fail(message: string, name = "TypeError"): never {
    this.spend(COSTS.exception);
    // Node words the errors of the language in its own way.
    const text =
      name === "Error" ? primitive(message) : this.unknown("the message of an error is not evaluated");
    throw new Thrown({ ...this.error(name, text), explanation: message }, this.site);
  }

  error(name: string, message: Value): ObjectValue {
    return {
      ...this.record({ name: primitive(name), message }),
      fallback: (key) =>
        key in Error.prototype || /^(stack|cause)$/.test(key)
          ? this.unknown(`${name}.${key} is not evaluated`)
          : UNDEFINED,
      isInstanceOf: (className) => className === name || className === "Error",
    };
  }

  unknown(reason: string, node = this.site): Unknown {
    return { kind: "unknown", origin: { node }, reason };
  }

  now(): number {
    return ++this.clock;
  }

  array(items: Value[], rest?: Unknown): ArrayValue {
    this.spend(COSTS.object + items.length);
    return { kind: "array", items, rest, createdAt: this.now() };
  }

  object(members: Iterable<[string, Value]> = [], rest?: Unknown): ObjectValue {
    const object: ObjectValue = { kind: "object", members: new Map(members), rest, createdAt: this.now() };
    this.spend(COSTS.object + object.members.size);
    return object;
  }

  record(members: Record<string, Value>): ObjectValue {
    return this.object(Object.entries(members));
  }

  /** A modelled library object. Its other members are unknown rather than missing. */
  library(name: string, members: Record<string, Value | Call>): ObjectValue {
    const object = this.object(
      Object.entries(members).map(([key, member]) => [
        key,
        typeof member === "function" ? native(member) : member,
      ]),
    );
    object.fallback = (key) => ({
      ...this.unknown(`${name}.${key} is not evaluated`),
      reachesDatabase: object.reachesDatabase,
    });
    return object;
  }

  /** Why the current code may not run at all. */
  get doubt(): Unknown | undefined {
    return this.doubts.at(-1)?.cause;
  }

  /** Why a change to `target` may not happen, given that `target` exists. */
  doubtAbout(target: Pick<Mutable, "createdAt">): Unknown | undefined {
    const doubt = this.doubts.at(-1);
    return doubt && target.createdAt < doubt.since ? derive(doubt.cause) : undefined;
  }

  /** Puts all that follows in doubt, up to the end of the enclosing `until`. */
  doubtUntil(until: Boundary, cause: Unknown): void {
    this.doubts.push({ cause, since: this.now(), until });
  }

  /**
   * Runs `body` as one `boundary`. If it ended in doubt, `doubt` is the cause, and an exception
   * only may have been thrown, so there is no `result`.
   */
  within<T>(boundary: Boundary, body: () => T): { result?: T; doubt?: Unknown | undefined } {
    const start = this.clock;
    const endsHere = ({ since, until }: Doubt): boolean => since > start && until === boundary;
    try {
      const result = body();
      return { result, doubt: this.doubts.find(endsHere)?.cause };
    } catch (error) {
      const doubt = this.doubts.find(endsHere)?.cause;
      if (error instanceof Thrown) this.spend(COSTS.exception);
      if (!(error instanceof Thrown) || !doubt || this.mayThrow(doubt, error.node)) throw error;
      this.run.doubtfulThrow ??= doubt;
      return { doubt };
    } finally {
      if (this.doubts.length > 0) {
        this.spend(this.doubts.length);
        this.doubts = this.doubts.filter((doubt) => !endsHere(doubt));
      }
    }
  }

  /** Runs `body` as code that runs only if `cause` turns out a certain way. */
  maybe<T>(cause: Unknown, body: () => T): T | undefined {
    return this.within("branch", () => {
      this.doubtUntil("branch", cause);
      return body();
    }).result;
  }

  /** Runs `body` as code that repeats an unknown number of times. The second run sees what the first changed. */
  maybeRepeatedly(cause: Unknown, body: () => unknown): void {
    this.maybe(cause, body);
    this.maybe(cause, body);
  }
}
