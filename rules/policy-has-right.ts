import { misspellingsOf, offer } from "../src/names/nearest";
import { matchesGlob } from "../src/names/pattern";
import { defineRule } from "../src/plugin/rule";
import { caveat, lastMigration } from "../src/plugin/wording";

export const policyHasRight = defineRule({
  name: "policy-has-right",
  type: "problem",
  description: "Require each forbidden pattern of the role policy to match a right",
  help: "A misspelt pattern in rolePolicy forbids nothing, so the grant that it was meant to stop passes unnoticed. Correct the pattern, or remove it.",
  messages: {
    idle: 'The role policy forbids {{role}} to hold "{{pattern}}", but no right matches that. Correct the pattern in the config, unless it is for future rights.{{offer}}{{caveat}}',
  },
  check({ project, path }) {
    const policies = Object.entries(project.config.rolePolicy);
    if (policies.length === 0) return [];
    const lookup = project.lookup();
    const at = lastMigration(lookup);
    if (at.file !== path) return [];
    const names = lookup.catalogue.rights.map(({ name }) => name);
    return policies.flatMap(([role, { forbid }]) =>
      [...new Set(forbid)]
        .filter((pattern) => !names.some((name) => matchesGlob(pattern, name)))
        .map((pattern) => ({
          at,
          subject: `${role} ${pattern}`,
          messageId: "idle" as const,
          data: {
            role,
            pattern,
            offer: offer(misspellingsOf(pattern, names)),
            caveat: caveat(lookup, "rights"),
          },
        })),
    );
  },
});
