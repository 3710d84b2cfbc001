// Runs code for one user without running it. Each check gets that user's answer, and any other condition goes both ways.
// For a student, `if (!(await this.isAdmin())) throw …; await save();` ends at the `throw`, and `save` is no work of theirs.
import { lineOf } from "../syntax/locations";
import type { Callee } from "../values/callees";
import { Unreadable } from "../syntax/outline";
import { contains, type FunctionNode, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import type { Invocation } from "./calls";
import { copyOf, joinPaths, startOfPath, type Path } from "./path";
import { relevantCodeIn, type TextTest } from "./relevance";
import type { RowLog } from "./rows/log";
import type { Question, User } from "./user";
import { joinAll, UNKNOWN, type Failure, type Found, type Value } from "./value";

/** The most nodes that one walk visits. */
const MAX_VISITS = 200_000;

/** A `return`, `throw`, `break` or `continue` that has not landed yet. */
export interface Jump extends Failure {
  kind: "return" | "throw" | "break" | "continue";
  label?: string | undefined;
  value: Value;
  path: Path;
}

export interface Frame {
  source: SourceFile;
  fn?: FunctionNode;
  receiver?: Value | undefined;
  args?: Value[];
  /** The calls that lead here, which tell one use of a helper from another. */
  trail: string;
  isResultDropped: boolean;
}

/** Work reaches beyond the function. A change stays in its variables. */
export interface Step {
  kind: "work" | "change";
  node: Node;
}

export interface Asked {
  question: Question;
  answer: boolean | undefined;
  file: string;
  line: number;
  /** Work had certainly been done by then. */
  isLate: boolean;
}

export interface Unfollowed {
  file: string;
  line: number;
  reason: string;
}

export interface Setting {
  /** Finds a function of another file. `isWanted` says that it must be read, whatever it seems to be about. */
  find?: ((from: SourceFile, callee: Callee, isWanted: boolean) => Found | undefined) | undefined;
  /** The call that has made what `node` names, as in `exports.wipe = adminOnly(wipe)`. */
  findMaker?: (from: SourceFile, node: Node) => { source: SourceFile; call: Node } | undefined;
  /** Whether a piece of code may have a check in it. */
  mentionsCheck?: TextTest | undefined;
  /** Whether the config gives this name to the column that says whose a row is. */
  isOwnerColumn?: (name: string) => boolean;
  /** Only where the walk gets matters, so it enters no function but for an answer. */
  isShallow?: boolean;
  /** Only the ways through this node are taken, and only the steps after it count. */
  through?: Node;
  /** Statements that are reached, but not run. */
  skipped?: ReadonlySet<Node>;
  /** With this, the walk follows the request into the queries. */
  rows?: RowLog;
  /** Is told of the arms of each condition that goes both ways and is no known check. */
  onUndecided?: (walk: Walk, test: Value, arms: (Node | null)[]) => void;
  /** Is told of each call whose function is not entered, and may know its result. */
  onUnreadCall?: (walk: Walk, invocation: Invocation) => Value | undefined;
}

export class Walk {
  /** `undefined` where no way leads. */
  path: Path | undefined = startOfPath();
  readonly frames: Frame[] = [];
  readonly reached = new Set<Node>();
  /** By place and trail. */
  readonly steps = new Map<string, Step>();
  readonly asked: Asked[] = [];
  readonly unfollowed: Unfollowed[] = [];
  /** Whether work has been done on any way so far. */
  mayHaveWorked = false;
  /** Whether the outcome of a failed check was handed to some work, as a filter or a flag. */
  isNarrowed = false;
  /** Above 0 where calls are no work: in `catch` and `finally`, and in the making of a constant. */
  aside = 0;
  /** The functions that have run, and their files. */
  readonly invoked = new Set<FunctionNode>();
  readonly sources = new Set<SourceFile>();
  /** Whether another file has called into the first one, other than through a callback that it was given. */
  hasReturnedHome = false;
  private jumps: Jump[] = [];
  private visits = 0;

  constructor(
    readonly home: SourceFile,
    readonly user: User,
    readonly setting: Setting = {},
  ) {}

  get frame(): Frame {
    return this.frames.at(-1) ?? { source: this.home, trail: "", isResultDropped: false };
  }

  get source(): SourceFile {
    return this.frame.source;
  }

  /** Whether `node` can make a difference to a shallow walk. */
  concerns(node: Node): boolean {
    const { isShallow, mentionsCheck } = this.setting;
    return !isShallow || !mentionsCheck || relevantCodeIn(this.source, mentionsCheck)(node);
  }

  isAlive(): boolean {
    return this.path !== undefined;
  }

  /** Whether a way leads to `node`. Throws `Unreadable`. */
  visit(node: Node): boolean {
    if (!this.path) return false;
    if (++this.visits > MAX_VISITS)
      throw new Unreadable("its control flow is too large to follow", lineOf(node));
    if (node === this.setting.through && !this.reached.has(node)) this.steps.clear();
    this.reached.add(node);
    return !this.setting.skipped?.has(node);
  }

  ask(question: Question, site: Node): Value {
    const answer = this.user(question);
    const isLate = this.path?.hasWorked ?? false;
    if (answer === undefined) this.setting.rows?.leave(this);
    this.asked.push({ question, answer, file: this.source.file, line: lineOf(site), isLate });
    return { truth: answer, plain: "literal", isAnswer: true, isDenied: answer === false };
  }

  /** Notes code that could refuse the user and is not followed. After the work, it makes no difference. */
  giveUp(site: Node, reason: string): void {
    this.setting.rows?.leave(this);
    if (this.path && !this.path.hasWorked) this.unfollowed.push(this.unfollowedAt(site, reason));
  }

  unfollowedAt(site: Node, reason: string): Unfollowed {
    return { file: this.source.file, line: lineOf(site), reason };
  }

  /** Runs `part`, in which calls are no work. */
  setAside<T>(part: () => T): T {
    this.aside++;
    const result = part();
    this.aside--;
    return result;
  }

  step(kind: Step["kind"], node: Node, inputs: Value[] = [], key?: string): void {
    if (!this.path || (kind === "work" && this.aside > 0)) return;
    this.steps.set(key ?? `${this.frame.trail} ${String(node.range)}`, { kind, node });
    if (kind !== "work") return;
    this.path.hasWorked = true;
    this.mayHaveWorked = true;
    this.isNarrowed ||= inputs.some(({ isDenied }) => isDenied);
  }

  /** Runs the arm that `test` picks, or both. `arms` are the nodes that they stand for. */
  choose(test: Value, arms: (Node | null)[], yes: () => Value, no: () => Value): Value {
    const { through, rows } = this.setting;
    const isAhead = through !== undefined && !this.reached.has(through);
    const directed = isAhead ? arms.findIndex((arm) => arm && contains(arm, through)) : -1;
    const truth = test.truth ?? (directed < 0 ? undefined : directed === 0);
    if (truth === undefined && !test.isAnswer) this.setting.onUndecided?.(this, test, arms);
    const run = (): Value => (truth === undefined ? this.either([yes, no]) : (truth ? yes : no)());
    const value = rows && truth === undefined ? rows.branch(this, test, arms, run) : run();
    return test.isDenied ? { ...value, isDenied: true } : value;
  }

  /** Runs each of `ways` from here, and goes on with what holds after all of them. */
  either(ways: (() => Value)[]): Value {
    const start = this.path;
    const ends: { value: Value; path: Path }[] = [];
    for (const way of ways) {
      this.path = start && copyOf(start);
      const value = way();
      if (this.path) ends.push({ value, path: this.path });
    }
    this.path = undefined;
    this.merge(ends);
    return joinAll(ends.map(({ value }) => value)) ?? UNKNOWN;
  }

  /** Lets other ways lead here too. */
  merge(others: { path: Path }[]): void {
    for (const { path } of others) this.path = this.path ? joinPaths(this.path, path) : copyOf(path);
  }

  jump(kind: Jump["kind"], node: Node, value = UNKNOWN, label?: string): void {
    if (this.path)
      this.jumps.push({ kind, node, value, label, path: this.path, isLate: this.path.hasWorked });
    this.path = undefined;
  }

  /** Throws what a call or a promise has failed with. The way on stays open. */
  raise(failures: Failure[]): void {
    const { path } = this;
    for (const failure of failures)
      if (path) this.jumps.push({ ...failure, kind: "throw", value: UNKNOWN, path: copyOf(path) });
  }

  /** Runs `part`, and takes those of its jumps that end here. */
  landing(endsHere: (jump: Jump) => boolean, part: () => void): Jump[] {
    const outer = this.jumps;
    this.jumps = [];
    part();
    const inner = this.jumps;
    this.jumps = outer;
    for (const jump of inner) if (!endsHere(jump)) outer.push(jump);
    return inner.filter(endsHere);
  }

  within<T>(frame: Frame, part: () => T): T {
    this.frames.push(frame);
    const result = part();
    this.frames.pop();
    return result;
  }
}
