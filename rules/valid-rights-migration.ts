import { defineRule } from "../src/plugin/rule";

export const validRightsMigration = defineRule({
  name: "valid-rights-migration",
  type: "problem",
  description: "Disallow changes to rights that PostgreSQL would refuse or that silently fail",
  help: "A migration that the database refuses stops every later one, and a grant that is filtered out leaves its role without the right. Declare each right once, before its grants, and name roles that exist.",
  messages: { invalid: "{{message}}" },
  check: ({ project, path }) =>
    project
      .lookup()
      .in(path)
      .problems.map(({ place, subject, message }) => ({
        at: place,
        subject,
        messageId: "invalid",
        data: { message },
      })),
});
