import { toOwner } from "../src/values/callees";
import { rewriteOf } from "../src/mistakes/prefer-has-access/rewrite";
import type { Edit } from "../src/syntax/edit";
import { parentOf, type Node } from "../src/syntax/nodes";
import { findAdminDecisions } from "../src/mistakes/prefer-has-access/admin-decisions";
import { defineRule } from "../src/plugin/rule";
import { PLAIN_NAME, rightCheckAt } from "../src/plugin/wording";
import { namingAt } from "../src/project/naming";
import type { ProjectFile } from "../src/project/project-file";

const MAX_SUGGESTIONS = 3;

export const preferHasAccess = defineRule({
  name: "prefer-has-access",
  type: "suggestion",
  description: "Prefer a check of a right to a check for the admin role",
  help: "What isAdmin decides can never be given to another role. Check a right instead: admins pass that too. `care-rights-audit convert` makes the change without altering anyone's access.",
  hasSuggestions: true,
  messages: {
    prefer:
      "isAdmin decides here, so this can never be granted to a non-admin. Check a right with {{check}}{{admins}}.",
    redundant:
      "isAdmin is redundant here, since admins pass the right check beside it. Remove it: nobody's access changes.",
    remove: "Remove the isAdmin check.",
    useRight: 'Check the right "{{right}}" instead.',
  },
  check(file) {
    const source = file.source();
    if (!source) return [];
    const decisions = findAdminDecisions(source);
    const adminsPass = decisions.length > 0 && file.project.adminRole() !== undefined;
    return decisions
      .filter(({ isRestriction }) => !isRestriction)
      .map((decision) => {
        const { node: at, ask, redundantOperand, isPending } = decision;
        if (redundantOperand && !isPending && adminsPass) {
          const edits = removal(file.text, redundantOperand);
          const suggest = edits.length > 0 ? [{ messageId: "remove" as const, edits }] : [];
          return { at, subject: "isAdmin", messageId: "redundant", suggest };
        }
        const rights = fittingRights(file, at);
        const rewrite =
          rights.length > 0 && rewriteOf(source, decision, decisions, file.project.config.checks);
        return {
          at,
          subject: "isAdmin",
          messageId: "prefer",
          data: {
            check: rightCheckAt(file, ask.callee.isRead ?? false),
            admins: adminsPass ? ": admins pass that too" : ", and grant it to the admins",
          },
          suggest:
            rewrite && "to" in rewrite
              ? rights.map((right) => ({
                  messageId: "useRight",
                  data: { right },
                  edits: [rewrite.to(right)],
                }))
              : [],
        };
      });
  },
});

/** The declared rights whose names say that they are for this place. */
function fittingRights(file: ProjectFile, node: Node): string[] {
  const naming = namingAt(file, node);
  if ("obstacle" in naming) return [];
  const isExact = (name: string): number => Number(toOwner(name) === toOwner(naming.prefix + naming.action));
  return (file.project.lookupIfAny()?.names.startingWith(naming.prefix) ?? [])
    .filter((name) => PLAIN_NAME.test(name) && !/\.view(\.|$)/.test(name))
    .sort((a, b) => isExact(b) - isExact(a))
    .slice(0, MAX_SUGGESTIONS);
}

/** Drops `operand` from its `&&` or `||`, unless a comment or half a pair of parentheses would go with it. */
function removal(text: string, operand: Node): Edit[] {
  const chain = parentOf(operand);
  if (chain?.type !== "LogicalExpression") return [];
  const kept = chain.left === operand ? chain.right : chain.left;
  const between = text.slice(chain.left.range[1], chain.right.range[0]);
  if (between.includes("/")) return [];
  const isWrapped = between.includes(kept === chain.left ? ")" : "(");
  const keptText = text.slice(...kept.range);
  return [{ range: chain.range, text: isWrapped ? `(${keptText})` : keptText }];
}
