import { defineRule } from "../src/plugin/rule";

export const noOpaqueMigration = defineRule({
  name: "no-opaque-migration",
  type: "problem",
  description: "Disallow migrations whose effect on rights cannot be known from source",
  help: "When a value that is only known at run time decides a role, right, grant or page, nobody can tell from the source who has access. Write the value out.",
  messages: {
    opaque:
      "{{reason}} The catalogue is incomplete, so nobody can tell who holds which right. Write it so that the source tells its effect.",
    unreadable: "This migration was not read: {{reason}}. The catalogue is incomplete without it.",
  },
  check: ({ project, path }) =>
    project
      .lookup()
      .in(path)
      .gaps.flatMap(({ kind, place, reason }) =>
        // A migration that throws is for valid-rights-migration.
        kind === "throws" ? [] : [{ at: place, subject: kind, messageId: kind, data: { reason } }],
      ),
});
