import { defineRule } from "../src/plugin/rule";

export const noUnusedRight = defineRule({
  name: "no-unused-right",
  type: "suggestion",
  description: "Disallow rights that nothing references (in the audit only)",
  help: "Granting or revoking a right that nothing checks changes nothing, although its name says that it does. Check it where it applies, or remove it in a new migration.",
  messages: {
    unused:
      'Nothing references "{{name}}", so holding it makes no difference to a non-admin. Check it where it applies, or remove it in a new migration.',
  },
  check({ project, path }, wholeProject) {
    if (!wholeProject) return [];
    return project
      .lookup()
      .in(path)
      .rights.filter(({ name }) => !wholeProject.isUsed(name))
      .map(({ name, anchor }) => ({ at: anchor, subject: name, messageId: "unused", data: { name } }));
  },
});
