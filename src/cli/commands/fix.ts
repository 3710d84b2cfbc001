import { planFix } from "../../edits/fix/plan";
import type { FixPlan } from "../../edits/fix/summary";
import { writeChanges } from "../../edits/write";
import { planJson } from "../../reporters/edits";
import { fixText } from "../../reporters/fix-text";
import { statOf } from "../../workspace/storage";
import { fails, type FailOn } from "../fail-on";
import { EXIT, type Invocation } from "../invocation";
import { scopeOf } from "../operands";

interface Options {
  tighten?: boolean;
  write?: boolean;
  failOn: FailOn;
}

export function run(
  given: Invocation,
  { tighten = false, write = false, failOn }: Options,
  operands: string[],
): number {
  const { invocation, paths } = limitOf(given, operands);
  const render = invocation.choose<(plan: FixPlan) => string>({
    text: (plan) => fixText(plan, write, invocation.paint),
    json: (plan) => planJson(plan, write),
  });
  const plan = planFix(invocation.open(), { filter: { ...invocation.filter, paths }, tighten });
  if (write) writeChanges(invocation.root, plan.changes);
  invocation.print(render(plan));
  for (const warning of plan.warnings) invocation.warn(warning);
  return fails(plan.left, failOn) ? EXIT.findings : EXIT.ok;
}

/** The audit takes a lone folder for the whole project around it. Edits stay within it. */
function limitOf(given: Invocation, operands: string[]): ReturnType<typeof scopeOf> {
  const [only = ""] = operands;
  const isLoneFolder = operands.length === 1 && statOf(only)?.isDirectory();
  if (!isLoneFolder) return scopeOf(given, operands);
  const invocation = given.options.root === undefined ? given.at(only) : given;
  const path = invocation.pathOf(only);
  return path === "." ? { invocation } : { invocation, paths: [path] };
}
