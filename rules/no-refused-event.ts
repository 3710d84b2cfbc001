import { defineRule } from "../src/plugin/rule";

export const noRefusedEvent = defineRule({
  name: "no-refused-event",
  type: "problem",
  description: "Disallow offering an event to a role that its handler refuses",
  help: "",
  messages: {},
  check: () => [],
});
