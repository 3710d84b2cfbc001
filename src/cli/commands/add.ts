import { planAdd, type AddPlan } from "../../edits/add";
import { writeChanges } from "../../edits/write";
import { addText, planJson } from "../../reporters/edits";
import { EXIT, type Invocation } from "../invocation";

interface Options {
  description?: string;
  roles?: string[];
  inPlace?: boolean;
  dryRun?: boolean;
}

export function run(
  invocation: Invocation,
  { description, roles = [], inPlace = false, dryRun = false }: Options,
  name: string,
): number {
  const render = invocation.choose<(plan: AddPlan) => string>({
    text: (plan) => addText(name, plan, !dryRun, invocation.paint),
    json: (plan) => planJson(plan, !dryRun),
  });
  const plan = planAdd(invocation.open(), {
    name,
    description,
    roles: roles.map((role) => role.trim()).filter(Boolean),
    inPlace,
  });
  if (!dryRun) writeChanges(invocation.root, plan.changes);
  invocation.print(render(plan));
  for (const warning of plan.warnings) invocation.warn(warning);
  return EXIT.ok;
}
