import { offer } from "../src/names/nearest";
import { defineRule } from "../src/plugin/rule";
import { caveat } from "../src/plugin/wording";

export const navHasRight = defineRule({
  name: "nav-has-right",
  type: "problem",
  description: "Require each dashboard page to have a view right that some role holds",
  help: "A dashboard page is shown only to holders of its view right. Declare and grant that right, or mark the page as admin-only.",
  messages: {
    undeclared:
      'Only admins can open the page "{{path}}", because no migration declares "{{right}}".{{advice}}{{caveat}}',
    ungranted:
      'Only admins can open the page "{{path}}", because no role holds "{{right}}". Grant it with `care-rights-audit add`, or run `care-rights-audit fix` if that is intended.{{caveat}}',
  },
  check({ project, path: file }) {
    const lookup = project.lookup();
    return lookup.in(file).pages.flatMap(({ path, isAdminOnly, anchor }) => {
      const right = project.pageRight(path);
      if (isAdminOnly || lookup.grantsOf(right).length > 0) return [];
      const isDeclared = lookup.right(right) !== undefined;
      const sameButForCase = isDeclared
        ? []
        : lookup.names.nearest(right).filter((name) => name.toLowerCase() === right.toLowerCase());
      return {
        at: anchor,
        subject: path,
        messageId: isDeclared ? "ungranted" : "undeclared",
        data: {
          path,
          right,
          advice:
            offer(sameButForCase) ||
            " Add it with `care-rights-audit add`, or run `care-rights-audit fix` if that is intended.",
          caveat: caveat(lookup, "grants", right) || caveat(lookup, "rights", right),
        },
      };
    });
  },
});
