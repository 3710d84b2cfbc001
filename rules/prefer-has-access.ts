import { FRONTEND_FILE } from "../src/conventions/new-code";
import { pagesShowing } from "../src/frontend/offers";
import { findAdminDecisions } from "../src/mistakes/prefer-has-access/admin-decisions";
import { removalOf } from "../src/mistakes/prefer-has-access/rewrite";
import { defineRule } from "../src/plugin/rule";
import { rightCheckAt } from "../src/plugin/wording";
import { canConvert, conversionOf } from "../src/suggestions/conversion";
import { addAdvice } from "../src/suggestions/needed-right";
import { suggestedConversion } from "../src/suggestions/single-conversion";

export const preferHasAccess = defineRule({
  name: "prefer-has-access",
  type: "suggestion",
  description: "Prefer a check of a right to a check for the admin role",
  help: "What isAdmin decides can never be given to another role. Check a right instead: admins pass that too. `care-rights-audit fix` makes the change without altering anyone's access.",
  hasSuggestions: true,
  messages: {
    prefer:
      "isAdmin decides here, so this can never be granted to a non-admin. Check a right with {{check}}{{advice}}.",
    redundant:
      "isAdmin is redundant here, since admins pass the right check beside it. Remove it, or run `care-rights-audit fix`.",
    remove: "Remove the isAdmin check.",
    useRight: 'Check the right "{{right}}", which only admins hold.{{add}}',
  },
  // A suggested right is named after the page that shows the component.
  outsideFacts: ({ project, path, text }) =>
    FRONTEND_FILE.test(path) && text.includes("isAdmin") && canConvert(project)
      ? pagesShowing(project, path)
      : [],
  check(file, inAudit) {
    const { project } = file;
    const source = file.source();
    if (!source) return [];
    const decisions = findAdminDecisions(source);
    const adminsPass = decisions.length > 0 && project.adminRole() !== undefined;
    return decisions
      .filter(({ isRestriction }) => !isRestriction)
      .map((decision) => {
        const { node: at, ask, redundantOperand, isPending } = decision;
        if (redundantOperand && !isPending && adminsPass) {
          const edits = removalOf(file.text, redundantOperand);
          const suggest = edits.length > 0 ? [{ messageId: "remove" as const, edits }] : [];
          return { at, subject: "isAdmin", messageId: "redundant", suggest };
        }
        const conversion = canConvert(project) && conversionOf(file, source, decision);
        const byCommand = conversion && "target" in conversion;
        // The audit shows no suggestions.
        const found = byCommand && !inAudit ? suggestedConversion(file, conversion) : undefined;
        const byHand = adminsPass ? ": admins pass that too" : ", and grant it to the admins";
        return {
          at,
          subject: "isAdmin",
          messageId: "prefer",
          data: {
            check: rightCheckAt(file, ask.callee.isRead ?? false),
            advice: byCommand ? ", or run `care-rights-audit fix`" : byHand,
          },
          suggest: found
            ? [
                {
                  messageId: "useRight",
                  data: { right: found.right.name, add: addAdvice(found.right) },
                  edits: [found.edit],
                },
              ]
            : [],
        };
      });
  },
});
