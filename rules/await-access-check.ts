import type { Edit } from "../src/syntax/edit";
import {
  callTaking,
  calleeName,
  chainAfter,
  closest,
  enclosingFunction,
  parentOf,
  withWrappers,
  type Node,
} from "../src/syntax/nodes";
import type { Misuse } from "../src/mistakes/await-access-check/misuse";
import { findMisuses } from "../src/mistakes/await-access-check/misuses";
import { defineRule } from "../src/plugin/rule";
import { nameAt } from "../src/plugin/wording";

interface Repair {
  messageId: "addAwait" | "addValue" | "useMethod";
  data?: Record<string, string>;
  edits: Edit[];
}

const BETTER_METHODS = new Map([
  ["indexOf", "includes"],
  ["findIndex", "some"],
  ["filter", "some"],
]);

export const awaitAccessCheck = defineRule({
  name: "await-access-check",
  type: "problem",
  description: "Require the answer of an access check to be awaited and used",
  help: "A promise is always truthy, so a guard that does not await its check gives every user the same answer. Await the check, and act on what it returns.",
  hasSuggestions: true,
  messages: {
    truthy:
      "{{name}}() returns a promise, which is always truthy, so every user counts as allowed. Await it.",
    compared:
      "{{name}}() returns a promise, which is neither true nor false, so every user counts as {{verdict}}, whatever they hold. Await it.",
    sent: "{{name}}() returns a promise, which is sent as {} in place of the answer. That is truthy, so every user counts as allowed. Await it.",
    stored:
      "{{name}}() returns a promise, and that is stored or bound here in place of the answer. It is always truthy, so every user counts as allowed. Await it, and keep the answer.",
    passed:
      "{{name}}() returns a promise, which {{method}}() gets in place of the answer. It is always truthy, so every user counts as allowed. Await it.",
    getter:
      "{{code}} is async, so its value is a promise, which is always truthy, and every user counts as allowed. Remove async, or await the answer and store it.",
    then: "Nothing waits for the then() of {{name}}(), so the code after it runs for every user. Await the chain.",
    uncalled:
      "{{name}} is not called here, and a function is always truthy, so every user counts as allowed. Call it.",
    ref: "{{code}} is a ref and not the answer in it, so every user counts as {{verdict}}. Read its .value.",
    list: "This tests an array, which is truthy even when it is empty or holds only false, so every user counts as allowed. Test its elements with some() or every().",
    index:
      "{{method}}() gives -1, which is truthy, for a user without the right, and 0, which is not, where it is the first. Use {{better}}().",
    first:
      "{{method}}() gives 0 for the first right in the list, so > 0 refuses a user who holds it there. Compare with -1.",
    middleware:
      "{{name}}() only makes a middleware, and that is thrown away, so no user is refused. Pass it to the route, before the handler.",
    loop: "{{method}}() does not wait for {{name}}(), so the code after the loop runs for every user, and the refusal is an unhandled rejection. Use for…of, or await Promise.all over map().",
    callback:
      "{{method}}() does not wait for {{name}}(): it sees a promise, which is always truthy, so every user counts as allowed. Await the answers first, with Promise.all or in a loop.",
    discarded:
      "The answer of {{name}}() is thrown away, so no user is refused. Test it, and throw or return when it is false.",
    unawaited:
      "{{name}}() refuses by throwing, and without await the code after it runs for every user. Await it.",
    addAwait: "Add await.",
    addValue: "Add .value.",
    useMethod: "Use {{better}}().",
  },
  check(file) {
    const source = file.source();
    if (!source) return [];
    return findMisuses(source).map((misuse) => {
      const { kind, node, name, method = "", verdict = "allowed" } = misuse;
      const better = BETTER_METHODS.get(method) ?? "";
      return {
        at: node,
        subject: name,
        messageId: kind,
        data: {
          name: nameAt(node, name),
          method,
          verdict,
          better,
          code: source.textOf(node).replace(/\s+/g, " "),
        },
        suggest: repairsOf(misuse, better),
      };
    });
  },
});

function repairsOf({ kind, node }: Misuse, better: string): Repair[] {
  switch (kind) {
    case "truthy":
    case "compared":
    case "sent":
    case "stored":
    case "passed":
    case "then":
    case "unawaited":
      return canAwait(node) ? [{ messageId: "addAwait", edits: [insertion(node.range[0], "await ")] }] : [];
    case "ref":
      return [{ messageId: "addValue", edits: [insertion(node.range[1], ".value")] }];
    case "index":
    case "list": {
      const callee = node.type === "CallExpression" ? node.callee : undefined;
      if (!better || callee?.type !== "MemberExpression" || callee.computed) return [];
      return [
        { messageId: "useMethod", data: { better }, edits: [{ range: callee.property.range, text: better }] },
      ];
    }
    default:
      return [];
  }
}

function canAwait(node: Node): boolean {
  const fn = enclosingFunction(node);
  if (node.type !== "CallExpression" || !fn?.async) return false;
  // Parameters and class fields are inside a function's text but cannot await.
  for (let part: Node | undefined = node; part && part !== fn.body; part = parentOf(part)) {
    if (part === fn || part.type === "ClassBody") return false;
  }
  // Before `check().catch(…)`, await applies to the whole chain, which is right unless a member of that is read.
  const value = withWrappers(chainAfter(node).at(-1) ?? node);
  return parentOf(value)?.type !== "MemberExpression" && !isInsidePromiseCall(value);
}

/** In `Promise.all([check()])`, it is the outer call that lacks the await. */
function isInsidePromiseCall(node: Node): boolean {
  const list = closest(node, ({ type }) => type === "ArrayExpression" || type.endsWith("Statement"));
  const call = list && callTaking(list);
  return call !== undefined && /^(all|any|race)$/.test(calleeName(call) ?? "");
}

function insertion(at: number, text: string): Edit {
  return { range: [at, at], text };
}
