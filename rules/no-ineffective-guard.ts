import { findIneffectiveGuards, type IneffectiveGuard } from "../src/mistakes/no-ineffective-guard";
import type { Edit } from "../src/syntax/edit";
import { callTaking, enclosingFunction, parentOf, type Node } from "../src/syntax/nodes";
import { defineRule, type Report } from "../src/plugin/rule";

type Suggestion = NonNullable<Report<"addReturn" | "addThrow" | "removeSemicolon" | "negate">["suggest"]>;

export const noIneffectiveGuard = defineRule({
  name: "no-ineffective-guard",
  type: "problem",
  description: "Require a guard to stop those who fail its check",
  help: "A guard that only says no, or whose error is lost, lets every user go on to the work. Throw or return where the check fails, before the work.",
  hasSuggestions: true,
  messages: {
    reply:
      "A user who fails {{name}} is told so, and then the work is done for them all the same. Return or throw after the message.",
    error:
      "The error for a user who fails {{name}} is made but not thrown, so the work is done for them all the same. Throw it.",
    rejection:
      "The rejection for a user who fails {{name}} is not returned, so the work is done for them all the same. Return it.",
    callback:
      "This return leaves only the callback of forEach(), so the work after the loop is done for a user who fails {{name}}. Use for…of or every().",
    empty:
      "This if has an empty body, so {{name}} decides nothing and every user gets the same. Give it its body.",
    swallowed:
      "The refusal of {{name}} is caught and dropped, so the work after it is done for every user. Throw it again, or return from the catch.",
    inverted:
      "This refuses those who pass {{name}}, and does the work for those who fail it. Negate the condition.",
    addReturn: "Return here.",
    addThrow: "Throw the error.",
    removeSemicolon: "Remove the semicolon.",
    negate: "Negate the condition.",
  },
  check(file) {
    const source = file.source();
    return (source ? findIneffectiveGuards(source) : []).map((guard) => ({
      at: guard.at,
      subject: guard.name,
      messageId: guard.kind,
      data: { name: guard.name },
      suggest: repairsOf(guard, file.text),
    }));
  },
});

function repairsOf({ kind, refusal, at }: IneffectiveGuard, text: string): Suggestion {
  const before = ({ range: [start] }: Node, inserted: string): Edit => ({
    range: [start, start],
    text: inserted,
  });
  const parent = parentOf(refusal);
  const isLast = parent?.type !== "BlockStatement" || parent.body.at(-1) === refusal;
  const fn = enclosingFunction(refusal);
  // In a callback, a return would be the next mistake.
  const canReturn = isLast && fn !== undefined && callTaking(fn) === undefined;
  if (kind === "error" && isLast) return [{ messageId: "addThrow", edits: [before(refusal, "throw ")] }];
  if ((kind === "reply" || kind === "rejection") && canReturn)
    return [{ messageId: "addReturn", edits: [before(refusal, "return ")] }];
  if (
    kind === "empty" &&
    refusal.type === "EmptyStatement" &&
    /^\s*(\{|throw\b|return\b|await\b|this\b)/.test(text.slice(refusal.range[1]))
  )
    return [{ messageId: "removeSemicolon", edits: [{ range: refusal.range, text: "" }] }];
  if (kind !== "inverted") return [];
  const isNegated = at.type === "UnaryExpression" && at.operator === "!";
  const negated = isNegated ? text.slice(at.range[0] + 1, at.range[1]) : `!(${text.slice(...at.range)})`;
  return [{ messageId: "negate", edits: [{ range: at.range, text: negated }] }];
}
