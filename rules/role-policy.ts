import { didYouMean, offer } from "../src/names/nearest";
import { matchesGlob } from "../src/names/pattern";
import { defineRule, type Report } from "../src/plugin/rule";
import { caveat, declarers, lastMigration } from "../src/plugin/wording";
import type { Project } from "../src/project/project";
import { getOrCreate, uniqueBy } from "../src/workspace/collections";
import type { Place } from "../src/workspace/place";

const messages = {
  forbidden:
    'The role policy forbids {{role}} to hold "{{pattern}}", and this gives "{{right}}" to every {{role}}. Remove the grant, or revoke it in a new {{declarers}}.',
  missing:
    'The role policy requires {{role}} to hold "{{right}}", and no {{declarers}} grants it, so every {{role}} is refused. Grant it with `care-rights-audit add`.{{caveat}}',
  undeclared:
    'The role policy requires {{role}} to hold "{{pattern}}", and no {{declarers}} declares such a right.{{offer}}{{caveat}}',
  unknownRole:
    'The role policy names the role "{{role}}", which does not exist, so it protects nothing.{{offer}}{{caveat}}',
};

type Breach = Report<keyof typeof messages>;

const breachesByProject = new WeakMap<Project, Breach[]>();

export const rolePolicy = defineRule({
  name: "role-policy",
  type: "problem",
  description: "Enforce the rights that each role must and must not hold",
  help: "The rolePolicy of the config states the limits of each role. Change the grant, or change the policy if the limit no longer holds.",
  messages,
  check({ project, path }) {
    const policies = Object.keys(project.config.rolePolicy);
    if (policies.length === 0 || !project.lookup().files.has(path)) return [];
    return getOrCreate(breachesByProject, project, () =>
      uniqueBy(
        policies.flatMap((role) => breaches(project, role)),
        ({ subject }) => subject,
      ),
    );
  },
});

function breaches(project: Project, role: string): Breach[] {
  const lookup = project.lookup();
  const { forbid = [], require: required = [] } = project.config.rolePolicy[role] ?? {};
  const breach = (messageId: Breach["messageId"], at: Place, data: Record<string, string>): Breach => ({
    at,
    subject: `${messageId} ${role} ${data.right ?? data.pattern ?? ""}`.trim(),
    messageId,
    data: { role, declarers: declarers(project), ...data },
  });
  if (!lookup.roles.includes(role)) {
    return [
      breach("unknownRole", lastMigration(lookup), {
        offer: didYouMean(role, lookup.roles),
        caveat: caveat(lookup, "roles", role),
      }),
    ];
  }
  const matching = (glob: string): string[] =>
    lookup.catalogue.rights.map(({ name }) => name).filter((name) => matchesGlob(glob, name));
  const declarationOf = (right: string): Place => lookup.right(right)?.anchor ?? lastMigration(lookup);
  const heldAt = (right: string): Place | undefined =>
    lookup.grantsOf(right).find((grant) => grant.role === role)?.anchor ??
    (role === project.adminRole() ? declarationOf(right) : undefined);

  const forbidden = forbid.flatMap((pattern) =>
    matching(pattern).flatMap((right) => {
      const at = heldAt(right);
      return at ? [breach("forbidden", at, { right, pattern })] : [];
    }),
  );
  const missing = required.flatMap((pattern) => {
    const rights = matching(pattern);
    return rights.length === 0
      ? [
          breach("undeclared", lastMigration(lookup), {
            pattern,
            offer: offer(lookup.names.nearest(pattern)),
            caveat: caveat(lookup, "rights", pattern.split("*")),
          }),
        ]
      : rights
          .filter((right) => !heldAt(right))
          .map((right) =>
            breach("missing", declarationOf(right), { right, caveat: caveat(lookup, "grants", right) }),
          );
  });
  return [...forbidden, ...missing];
}
