import { defineRule } from "../src/plugin/rule";

export const noUnguardedRoute = defineRule({
  name: "no-unguarded-route",
  type: "problem",
  description: "Require a guard on each route that changes a record beside guarded routes",
  help: "",
  messages: {},
  check: () => [],
});
