import { defineRule } from "../src/plugin/rule";
import { suppressedAmong } from "../src/project/suppressions";
import { usedRights } from "../src/project/used-rights";
import { once } from "../src/workspace/collections";

export const noUnusedRight = defineRule({
  name: "no-unused-right",
  type: "suggestion",
  description: "Disallow rights that nothing references (in the audit only)",
  help: "Granting or revoking a right that nothing checks changes nothing, although its name says that it does. Check it where it applies, or remove it in a new migration.",
  messages: {
    unused:
      'Nothing references "{{name}}", so holding it makes no difference. Check it where it applies, or remove it in a new migration.',
  },
  check({ project, path }, wholeProject) {
    const { rights = [] } = project.lookupIfAny()?.in(path) ?? {};
    // ESLint hears only of what a comment hides. Without that, `eslint --fix` would delete the comment as unused.
    const judged = wholeProject
      ? rights
      : suppressedAmong(project.tree, "no-unused-right", rights, ({ anchor }) => anchor);
    const usedAnywhere = once(() => usedRights(project));
    return judged
      .filter(({ name }) => !(wholeProject?.isUsed(name) ?? usedAnywhere().includes(name)))
      .map(({ name, anchor }) => ({ at: anchor, subject: name, messageId: "unused", data: { name } }));
  },
});
