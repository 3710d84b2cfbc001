// Runs one link of a route with every question left open, into every function that it calls, and notes each way in
// which it could keep a user out. In `Note.destroy({ where: { id, teamId: req.user.teamId } })` nobody is refused,
// but the query depends on the caller.
import {
  CREDENTIAL_TEST,
  NEUTRAL_PACKAGE,
  REQUEST_NAME,
  SAVING_METHOD,
  STORING_METHOD,
} from "../../conventions/routes";
import { enclosingFunction, isAssertion, nodesIn, type FunctionNode, type Node } from "../../syntax/nodes";
import type { Invocation } from "../../simulation/calls";
import { runChain, type Chain, type Link } from "../../simulation/chain";
import { effectOf } from "../../simulation/effects";
import { evaluate } from "../../simulation/expressions";
import { influencesOf, partsOf, UNKNOWN, type Found, type Value } from "../../simulation/value";
import { Walk, type Frame } from "../../simulation/walk";
import { chainOf } from "../../simulation/writes";
import type { Functions } from "../../project/functions";

/** What a link is called with. */
export type Request = Pick<Chain, "framework" | "loaded">;

export class GuardSearch extends Walk {
  /** The functions that have run. */
  readonly functions = new Map<Node, Found>();
  /** The places where a condition, a query or a call that was not read depends on who the caller is. */
  readonly callerUses: Link[] = [];
  /** The members of the request into which it puts something that does not come from the caller. */
  readonly stored = new Set<string>();
  /** False if it hands `next` to a function that was not read, as a wrapper does whose handler is missing. */
  isFound = true;
  private readonly harmlessCalls = new Set<Node>();
  private readonly searchedBodies = new Set<Node>();

  constructor(
    private readonly resolver: Functions,
    request: Request,
    link: Link,
  ) {
    super(link.source, () => undefined, {
      find: (from, callee) => resolver.setting.find?.(from, callee, true),
      onUnreadCall: (walk, invocation) =>
        walk instanceof GuardSearch ? walk.noteCall(invocation) : undefined,
    });
    runChain(this, { ...request, name: "", links: [link] });
  }

  override within<T>(frame: Frame, part: () => T): T {
    const { source, fn } = frame;
    if (fn) this.functions.set(fn, { source, fn });
    return super.within(frame, part);
  }

  override choose(test: Value, arms: (Node | null)[], yes: () => Value, no: () => Value): Value {
    const arm = arms.find((node) => node !== null);
    // `req.user.name || "guest"` decides nothing.
    const isDefault = arm?.parent?.type === "LogicalExpression" && !/^(Call|Await)Expression$/.test(arm.type);
    if (!arm || isDefault) return super.choose(test, arms, yes, no);
    if (test.truth === undefined && isFromCaller(test)) this.noteUse(arm.parent ?? arm);
    // A way that seems closed is searched too, so that no mistake about a value hides a guard.
    return super.choose({ ...test, truth: undefined }, arms, yes, no);
  }

  override visit(node: Node): boolean {
    if (node === this.frame.fn?.body && this.isSearched(this.frame.fn)) return false;
    const test = conditionWithoutChoice(node);
    if (test && isFromCaller(evaluate(this, test))) this.noteUse(node);
    return super.visit(node);
  }

  override step(...step: Parameters<Walk["step"]>): void {
    const [kind, node, inputs = []] = step;
    const target =
      node.type === "AssignmentExpression" ? node.left : node.type === "CallExpression" && node.callee;
    const { root, keys = [] } =
      kind === "change" && target && target.type === "MemberExpression" ? chainOf(target) : {};
    const variable = root?.type === "Identifier" ? this.source.outline.variableOf(root) : undefined;
    if (variable?.defs[0]?.type === "Parameter") {
      const [key, isOnRequest] = [keys.at(-1), REQUEST_NAME.test(variable.name)];
      // Whoever has handed the object over does not see that `where.userId = user.id` has limited it.
      if (inputs.some(isFromCaller)) this.noteUse(node);
      else if (isOnRequest && key !== undefined && node.type === "AssignmentExpression") this.stored.add(key);
    }
    super.step(...step);
  }

  override giveUp(site: Node, reason: string): void {
    if (!this.harmlessCalls.has(site)) super.giveUp(site, reason);
  }

  /** Whether another run of `fn` can show nothing new. Helpers that call helpers would multiply the work. */
  private isSearched(fn: FunctionNode): boolean {
    const isKnown = this.searchedBodies.has(fn.body) && !enclosingFunction(fn);
    this.searchedBodies.add(fn.body);
    if (!isKnown || fn.body.type !== "BlockStatement") return false;
    const given = fn.params.flatMap(nodesIn).flatMap((name) => {
      const variable = name.type === "Identifier" ? this.source.outline.variableOf(name) : undefined;
      return (variable && this.path?.variables.get(variable)) ?? [];
    });
    const hasSign = this.callerUses.length + this.asked.length > 0;
    return !given.some(
      (value) => (value.closure ?? value.native) !== undefined || (!hasSign && isFromCaller(value)),
    );
  }

  /** Gives the result of a call that takes the caller along, and learns nothing from them. */
  private noteCall(invocation: Invocation): Value | undefined {
    const { node, name, written, receiver, args } = invocation;
    if (CREDENTIAL_TEST.test(name)) this.noteUse(node);
    // The methods of the request read headers or reply, and saving a row asks nothing of it.
    const isOwnMethod =
      receiver?.self === "session" || (receiver?.self === undefined && SAVING_METHOD.test(name));
    const isOnCaller = receiver !== undefined && !isOwnMethod && isFromCaller(receiver);
    if (!isOnCaller && !args.some(isFromCaller)) return undefined;
    if (/^(note|reply|pure)$/.test(effectOf(invocation))) return undefined;
    const callee = this.resolver.resolve(this.source, written);
    const isNeutral = callee.kind === "package" && NEUTRAL_PACKAGE.test(callee.specifier);
    if (isNeutral || (!isOnCaller && callee.kind !== "function" && onlyStores(invocation))) {
      this.harmlessCalls.add(node);
      return UNKNOWN;
    }
    const getsNext = args.some(({ native }) => native);
    this.isFound &&= !getsNext;
    if (getsNext || (callee.kind === "unknown" && callee.reason === "unreadable"))
      this.unfollowed.push(this.unfollowedAt(node, `${name}() was not read`));
    else this.noteUse(node);
    return undefined;
  }

  private noteUse(node: Node): void {
    this.callerUses.push({ source: this.source, node });
  }
}

/** The conditions that a walk decides without `choose`. */
function conditionWithoutChoice(node: Node): Node | null | undefined {
  if (node.type === "SwitchStatement") return node.discriminant;
  if (node.type === "ForStatement" || node.type === "WhileStatement") return node.test;
  return node.type === "CallExpression" && isAssertion(node) ? node.arguments[0] : undefined;
}

function isFromCaller(value: Value): boolean {
  return influencesOf(partsOf(value)).isFromCaller === true;
}

/** `Note.create({ authorId: req.user.id })` writes the caller into a row, which is no check. */
function onlyStores({ name, args: [values = UNKNOWN, ...options] }: Invocation): boolean {
  const isWhole = partsOf(values).some(({ self }) => self === "session" || self === "user");
  return STORING_METHOD.test(name) && values.self === undefined && !isWhole && !options.some(isFromCaller);
}
