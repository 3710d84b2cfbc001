import type { Edit } from "../src/checks/rewrite";
import { enclosingFunction, parentOf, withWrappers, type Node } from "../src/checks/syntax/nodes";
import { findMisuses } from "../src/checks/usage/misuses";
import { defineRule } from "../src/plugin/rule";

export const awaitAccessCheck = defineRule({
  name: "await-access-check",
  type: "problem",
  description: "Require the answer of an access check to be awaited and used",
  help: "A promise is always truthy, so a guard that does not await its check gives every user the admin's answer. Await the check, and act on what it returns.",
  hasSuggestions: true,
  messages: {
    truthy:
      "{{name}}() returns a promise, which is always truthy, so every user counts as allowed. Await it.",
    uncalled:
      "{{name}} is not called here, and a function is always truthy, so every user counts as allowed. Call it.",
    loop: "{{method}}() does not wait for {{name}}(), so the code after the loop runs for every user, and the refusal is an unhandled rejection. Use for…of, or await Promise.all over map().",
    callback:
      "{{method}}() does not wait for {{name}}(): it sees a promise, which is always truthy, so every user counts as allowed. Await the answers first, with Promise.all or in a loop.",
    discarded:
      "The answer of {{name}}() is thrown away, so no user is refused. Test it, and throw or return when it is false.",
    unawaited:
      "{{name}}() refuses by throwing, and without await the code after it runs for every user. Await it.",
    addAwait: "Add await.",
  },
  check(file) {
    const source = file.source();
    return (source ? findMisuses(source) : []).map(({ kind, node, name, method = "" }) => ({
      at: node,
      subject: name,
      messageId: kind,
      data: { name, method },
      suggest:
        (kind === "truthy" || kind === "unawaited") && canAwait(node)
          ? [{ messageId: "addAwait", edits: [awaited(node)] }]
          : [],
    }));
  },
});

function canAwait(node: Node): boolean {
  const fn = enclosingFunction(node);
  if (node.type !== "CallExpression" || !fn?.async) return false;
  // Parameters and class fields are inside a function's text but cannot await.
  for (let part: Node | undefined = node; part && part !== fn.body; part = parentOf(part)) {
    if (part === fn || part.type === "ClassBody") return false;
  }
  // In `check().catch(…)`, await would apply to the whole chain.
  return parentOf(withWrappers(node))?.type !== "MemberExpression";
}

function awaited({ range: [start] }: Node): Edit {
  return { range: [start, start], text: "await " };
}
