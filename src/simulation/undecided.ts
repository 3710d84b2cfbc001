/**
 * A condition that is no check goes both ways, so a walk gets past it. That must not make a handler seem open where
 * the condition may keep a stranger out. These are the conditions on which a walk gives up.
 */
import { OWNER_NAME, PRESENCE_FUNCTION } from "../conventions/ownership";
import { calleeName, nodesIn, parentOf, stringValue, unwrap, type Node } from "../syntax/nodes";
import { isNothing } from "../values/strings";
import { saysNo, writtenEffectOf } from "./effects";
import { isOwnership } from "./user";
import type { Value } from "./value";
import type { Unfollowed, Walk } from "./walk";

type Arms = (Node | null)[];

const JUMP = /^(Return|Throw|Break|Continue)Statement$/;

/** The undecided conditions of one walk. */
export class UndecidedConditions {
  /** They ask whether a record has an owner. That matters only in a handler that also asks who the owner is. */
  private readonly aboutOwner: Unfollowed[] = [];

  readonly note = (walk: Walk, test: Value, arms: Arms): void => {
    if (walk.mayHaveWorked) return;
    const [arm] = arms.filter((node) => node !== null);
    if (test.isFromCaller) {
      const decisive = arms.find((node) => node && nodesIn(node).some((part) => decides(part, test)));
      if (decisive) walk.giveUp(decisive, "it decides by a condition on the user that is no known check");
    } else if (arm && !test.plain && asksForOwner(walk, arm, arms)) {
      this.aboutOwner.push(walk.unfollowedAt(arm, "its check of the owner holds only for some records"));
    }
  };

  /** Ask once `walk` has ended. */
  ownerTestsIn({ asked }: Walk): Unfollowed[] {
    const isNoOwner = asked.some(({ question, answer }) => isOwnership(question) && answer === false);
    return isNoOwner ? this.aboutOwner : [];
  }
}

/**
 * `if (this.user.level < 2) throw new Error("Access denied")` is a guard, whomever it lets in. A condition that
 * compares the request with what is the user's, as `if (myNoteIds.includes(data.id))` does, needs no such words.
 */
function decides(node: Node, { chosen, isMatched }: Value): boolean {
  if (saysNo(node) || (chosen !== undefined && JUMP.test(node.type))) return true;
  return (
    isMatched === true && node.type === "CallExpression" && !/^(note|pure|reply)$/.test(writtenEffectOf(node))
  );
}

/** `note.userId !== null` and `"userId" in note`, or `if (note) { … note.userId … }` with nothing for the other case. */
function asksForOwner(walk: Walk, arm: Node, arms: Arms): boolean {
  const decision = parentOf(arm);
  const isOnlyArm = arms.filter((node) => node !== null).length === 1;
  const isDecisive = (subject: Node): boolean =>
    namesOwner(walk, subject) || (subject.type === "Identifier" && isOnlyArm && namesOwner(walk, arm));
  if (decision?.type === "IfStatement" || decision?.type === "ConditionalExpression")
    return testedForPresence(decision.test).some(isDecisive);
  // The walk itself sees through `note && note.userId !== this.userId`.
  const isOpen =
    decision?.type === "LogicalExpression" &&
    decision.operator !== "??" &&
    decision.left.type !== "Identifier";
  return isOpen && testedForPresence(decision.left).some(isDecisive);
}

/** The values and keys of which `condition` asks no more than whether they are there. */
function testedForPresence(condition: Node): Node[] {
  const node = unwrap(condition);
  switch (node.type) {
    case "Identifier":
    case "MemberExpression":
      return [node];
    case "UnaryExpression":
      return testedForPresence(node.argument);
    case "LogicalExpression":
      return [node.left, node.right].flatMap(testedForPresence);
    case "BinaryExpression":
      if (node.operator === "in") return [node.left];
      return [node.left, node.right].flatMap((side, index, sides) =>
        side.type === "UnaryExpression" || isNothing(sides[1 - index] ?? side) ? testedForPresence(side) : [],
      );
    case "CallExpression":
      return PRESENCE_FUNCTION.test(calleeName(node) ?? "") ? node.arguments : [];
    default:
      return [];
  }
}

function namesOwner({ setting }: Walk, code: Node): boolean {
  return nodesIn(code)
    .map((node) => (node.type === "Identifier" ? node.name : stringValue(node)) ?? "")
    .some((name) => OWNER_NAME.test(name) || setting.isOwnerColumn?.(name));
}
