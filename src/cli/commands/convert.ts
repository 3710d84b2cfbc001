import { isWithin } from "../../audit/filter";
import { planConvert, type ConvertPlan } from "../../edits/convert";
import { writeChanges } from "../../edits/write";
import { convertText, planJson } from "../../reporters/edits";
import { UserError } from "../../workspace/errors";
import { EXIT, type Invocation } from "../invocation";

export function run(invocation: Invocation, { write = false }: { write?: boolean }, paths: string[]): number {
  const render = invocation.choose<(plan: ConvertPlan) => string>({
    text: (plan) => convertText(plan, write, invocation.paint),
    json: (plan) => planJson(plan, write),
  });
  const project = invocation.open();
  const chosen = paths.flatMap((given) => {
    const path = invocation.pathOf(given);
    const files = project.sources().filter((file) => isWithin(file, [path]));
    if (files.length === 0)
      throw new UserError(`${given} is not a source file of the project, nor a folder with one.`);
    return files;
  });
  const plan = planConvert(project, paths.length > 0 ? [...new Set(chosen)].sort() : project.sources());
  if (write) writeChanges(invocation.root, plan.changes);
  invocation.print(render(plan));
  for (const warning of plan.warnings) invocation.warn(warning);
  return EXIT.ok;
}
