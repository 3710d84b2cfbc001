import { WILDCARD_RIGHT } from "../src/conventions/rights-in-use";
import { formatPattern, matchesGlob } from "../src/names/pattern";
import { defineRule } from "../src/plugin/rule";
import { caveat, describe } from "../src/plugin/wording";
import { unlessListed } from "../src/project/listed-grants";
import type { Project } from "../src/project/project";
import { hasCareTables } from "../src/workspace/config";

export const noUngrantedRight = defineRule({
  name: "no-ungranted-right",
  type: "problem",
  description: "Disallow references to rights that no role holds",
  help: "A right without a grant refuses everyone who needs one. Grant it to the roles that should pass. Where admins pass every check, a grant to them says that nobody else is meant to.",
  messages: {
    ungranted: "No role holds {{right}}, so {{effect}}{{unless}}. {{advice}}{{caveat}}",
    noneGranted: "No role holds a right that matches {{right}}, so {{effect}}. {{advice}}{{caveat}}",
  },
  check(file) {
    const lookup = file.project.lookup();
    // Such an app makes its grants at run time. The audit says that once.
    if (lookup.catalogue.grants.length === 0) return [];
    const admin = file.project.adminRole();
    return file
      .ownReferences()
      .filter(({ pattern }) => {
        const matches = lookup.matching(pattern);
        return matches.length > 0 && matches.every((name) => !isHeld(file.project, name));
      })
      .filter((reference) => !file.isNeverChecked(reference))
      .map((reference) => ({
        at: reference.node,
        subject: formatPattern(reference.pattern),
        messageId: reference.pattern.length > 1 ? "noneGranted" : "ungranted",
        data: {
          right: describe(reference),
          effect: admin === undefined ? "every user is refused" : "only admins pass",
          unless: unlessListed(file.project, formatPattern(reference.pattern)),
          advice:
            admin === undefined
              ? "Grant it with `care-rights-audit add`."
              : "Grant it with `care-rights-audit add`, or run `care-rights-audit fix` if that is intended.",
          caveat: caveat(lookup, "grants", reference.pattern),
        },
      }));
  },
});

/** CARE matches rights exactly. Another app's check may expand a grant of `orders:*`. */
function isHeld(project: Project, name: string): boolean {
  const lookup = project.lookup();
  const covers = ({ right }: { right: string }): boolean =>
    WILDCARD_RIGHT.test(right) && (!right.includes("*") || matchesGlob(right, name));
  return (
    lookup.grantsOf(name).length > 0 ||
    (!hasCareTables(project.config) && lookup.catalogue.grants.some(covers))
  );
}
