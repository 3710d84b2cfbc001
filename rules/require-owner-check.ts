import { defineRule } from "../src/plugin/rule";

export const requireOwnerCheck = defineRule({
  name: "require-owner-check",
  type: "problem",
  description: "Require that an event relates a record that the client chose to the caller",
  help: "",
  messages: {},
  check: () => [],
});
