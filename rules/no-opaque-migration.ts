import type { Gap } from "../src/catalogue/types";
import { defineRule } from "../src/plugin/rule";
import { listed } from "../src/plugin/wording";

export const noOpaqueMigration = defineRule({
  name: "no-opaque-migration",
  type: "problem",
  description: "Disallow migrations whose effect on rights cannot be known from source",
  help: "When a value that is only known at run time decides a role, right, grant or page, nobody can tell from the source who has access. Write the value out.",
  messages: {
    opaque: "{{reason}} The catalogue is incomplete{{parts}} until the source tells the effect.",
    unreadable: "This migration was not read: {{reason}}. The catalogue is incomplete{{parts}} without it.",
  },
  check: ({ project, path }) =>
    project
      .lookup()
      .in(path)
      .gaps.flatMap(({ kind, place, reason, scope }) =>
        // A migration that throws is for valid-rights-migration.
        kind === "throws"
          ? []
          : [{ at: place, subject: kind, messageId: kind, data: { reason, parts: partsIn(scope) } }],
      ),
});

function partsIn(scope: Gap["scope"] = {}): string {
  const subjects = Object.keys(scope);
  return subjects.length > 0 ? ` in its ${listed(subjects)}` : "";
}
