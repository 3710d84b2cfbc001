import { Project } from "../../project/project";
import type { RuleName } from "../../workspace/config";
import { replaceAdminChecks } from "./admin-checks";
import { declarePageRights, declareRights } from "./declarations";
import type { Proposer } from "./proposal";
import { renameRights } from "./renamings";
import { addAwaits, addGuards } from "./tightenings";

interface FixableRule {
  rule: RuleName;
  propose: Proposer;
  /** Its edits take access away. */
  tightens?: true;
}

/** The rules of a stage wait until those of the earlier stages have nothing left to fix. */
export const STAGES: FixableRule[][] = [
  [
    { rule: "right-name-format", propose: renameRights },
    { rule: "no-unknown-right", propose: declareRights },
    { rule: "no-ungranted-right", propose: declareRights },
    { rule: "nav-has-right", propose: declarePageRights },
    { rule: "await-access-check", propose: addAwaits, tightens: true },
    { rule: "prefer-has-access", propose: replaceAdminChecks },
  ],
  // A guard checks the right of its button, which the first stage may make. An await may close the hole by itself.
  [{ rule: "no-unguarded-event", propose: addGuards, tightens: true }],
];

export function isFixable(name: string): boolean {
  return STAGES.flat().some(({ rule }) => rule === name);
}

/** Their findings can stand in the way of a renaming. */
const CONSULTED = ["parse-error", "exact-right-match"];

/** The same project, whose audit looks only for what the proposers need. */
export function withFixableRules({ tree, config, cache }: Project): Project {
  const others = Object.keys(config.rules).filter((rule) => !isFixable(rule) && !CONSULTED.includes(rule));
  const rules = { ...config.rules, ...Object.fromEntries(others.map((rule) => [rule, "off"])) };
  return new Project(tree, { ...config, rules }, cache);
}

/** Why the findings of the other rules are left, where there is more to say than that they need a judgment. */
export const JUDGMENTS: Partial<Record<RuleName, { reason: string; next: string }>> = {
  "no-unused-right": {
    reason: "A check that was not read may still need the right.",
    next: "Check it in the code, or delete it in a new migration.",
  },
  "require-owner-check": {
    reason: "Only you know who besides the owner may use the row.",
    next: "Add an owner check to the handler.",
  },
};
