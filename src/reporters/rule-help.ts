import { RULES } from "../../rules";
import type { Rule } from "../plugin/rule";

/** All that a finding can come from. */
export const RULE_HELP: Pick<Rule, "name" | "description" | "help">[] = [
  ...RULES,
  {
    name: "parse-error",
    description: "Report files about rights that could not be read",
    help: "Nothing in a file that cannot be parsed is checked. Correct the file, or list it under ignore in the config.",
  },
];
