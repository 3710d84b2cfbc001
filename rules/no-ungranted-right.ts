import { formatPattern } from "../src/names/pattern";
import { defineRule } from "../src/plugin/rule";
import { caveat, describe } from "../src/plugin/wording";

export const noUngrantedRight = defineRule({
  name: "no-ungranted-right",
  type: "problem",
  description: "Disallow references to rights that no role holds",
  help: "A right without a grant refuses everyone but admins. Grant it to the roles that need it, or to admin to say that this is intended.",
  messages: {
    ungranted:
      "No role holds {{right}}, so only admins pass. Grant it in a migration, to {{admin}} if that is intended.{{caveat}}",
    noneGranted:
      "No role holds a right that matches {{right}}, so only admins pass. Grant one in a migration, to {{admin}} if that is intended.{{caveat}}",
  },
  check(file) {
    const lookup = file.project.lookup();
    return file
      .references()
      .known.filter(({ pattern }) => {
        const matches = lookup.matching(pattern);
        return matches.length > 0 && matches.every((name) => lookup.grantsOf(name).length === 0);
      })
      .map((reference) => ({
        at: reference.node,
        subject: formatPattern(reference.pattern),
        messageId: reference.pattern.length > 1 ? "noneGranted" : "ungranted",
        data: { right: describe(reference), admin: file.project.config.adminRole, caveat: caveat(lookup) },
      }));
  },
});
