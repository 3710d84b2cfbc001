import { readsEverything } from "../src/syntax/mentions";
import { findRoleChecks } from "../src/mistakes/no-role-check/role-checks";
import { defineRule } from "../src/plugin/rule";
import { rightCheckAt } from "../src/plugin/wording";

export const noRoleCheck = defineRule({
  name: "no-role-check",
  type: "suggestion",
  description: "Disallow deciding access by the name of the user's role",
  help: "What a role's name decides cannot be granted to another role or taken from this one, and no report of rights shows it. Declare a right, grant it to that role, and check the right.",
  messages: {
    role: "The role {{roles}} decides here, so no grant can change who has access. Grant a right with `care-rights-audit add`, and check it with {{check}}.",
  },
  check(file) {
    const { project } = file;
    const source = file.mayCompareRoles() || readsEverything() ? file.source() : undefined;
    if (!source) return [];
    return findRoleChecks(source, project.lookupIfAny()?.roles ?? []).map(({ node, roles }) => ({
      at: node,
      subject: roles.toSorted().join(" "),
      messageId: "role",
      data: {
        roles: roles.map((role) => `"${role}"`).join(" or "),
        check: rightCheckAt(file),
      },
    }));
  },
});
