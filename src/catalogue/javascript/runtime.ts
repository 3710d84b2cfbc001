import type { ts } from "ts-morph";
import { COSTS, formatLimit, LIMITS } from "../../workspace/limits";
import { derive, LONG_LOOP, primitive, type Unknown } from "../values";
import {
  Halt,
  native,
  Thrown,
  type ArrayValue,
  type Call,
  type Mutable,
  type ObjectValue,
  type Value,
} from "./objects";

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

export interface RunSettings {
  stepLimit: number;
  /** Where whatever may fail does. */
  failing: ReadonlySet<ts.Node>;
  /** The working directory, from the project's root, where it is known. */
  cwd?: string;
  /** Decides a condition that is unknown. Without it, both ways run in doubt. */
  choose?: (condition: ts.Node) => boolean;
}

/**
 * The state of one migration's evaluation.
 *
 * Code that may or may not run, such as a branch on an unknown value, runs *in doubt*:
 * whatever it changes that existed before becomes unknown.
 */
export class Runtime {
  /** The expression being evaluated. */
  site: ts.Node;
  /** The last call that was made from the migration's own file. */
  entrySite: ts.Node;
  callDepth = 0;
  steps = 0;
  /** It has cut a loop short, or run out of steps. */
  isShortOfSteps = false;
  /** How many `try` blocks around the current code have a handler that may go on. */
  guards = 0;
  /** Why an exception may have been thrown that this run went on without. */
  doubtfulThrow: Unknown | undefined;
  /** The places that may throw into such a handler. */
  readonly guardedRisks = new Map<ts.Node, Unknown>();
  /** The asynchronous work that the current code has not awaited, and that which it has. */
  readonly pending = new Set<object>();
  readonly settled: object[] = [];
  turn = 0;
  private readonly risks = new Map<ts.Node, Unknown>();
  private clock = 0;
  private doubts: Doubt[] = [];

  constructor(
    readonly entry: ts.SourceFile,
    readonly plan: RunSettings,
    readonly observer?: Observer,
  ) {
    this.site = this.entrySite = entry;
  }

  spend(steps: number): void {
    const { stepLimit } = this.plan;
    if ((this.steps += steps) <= stepLimit) return;
    this.isShortOfSteps = true;
    this.halt(`it takes more than ${formatLimit(Math.floor(stepLimit))} steps to evaluate`);
  }

  /** For a loop that starts now: why its further rounds are unknown, once it has had its share of the steps left. */
  share(): (upcoming?: number) => Unknown | undefined {
    const { site, steps } = this;
    const end = steps + (this.plan.stepLimit - steps) * (this.isShortOfSteps ? 0.1 : 0.6);
    return (upcoming = 0) => {
      if (this.steps + upcoming <= end) return undefined;
      this.isShortOfSteps = true;
      return this.unknown(LONG_LOOP, site);
    };
  }

  /** Whether what may throw here does so in this run. */
  mayThrow(cause: Unknown, site = this.site): boolean {
    (this.guards > 0 ? this.guardedRisks : this.risks).set(site, cause);
    return this.plan.failing.has(site);
  }

  decide(truth: boolean | Unknown, condition: ts.Node): boolean | Unknown {
    return typeof truth === "boolean" ? truth : (this.plan.choose?.(condition) ?? truth);
  }

  /** A handler of a promise comes after the work that it guards. */
  guardAll(): void {
    for (const [site, cause] of this.risks) this.guardedRisks.set(site, cause);
    this.risks.clear();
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
    throw new Thrown(this.record({ name: primitive(name), message: primitive(message) }), this.site);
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
      this.doubtfulThrow ??= doubt;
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
