import { checkGuide, isCurrent, updateGuide, type GuideCheck } from "../../edits/guide/guide";
import { writeChanges } from "../../edits/write";
import { guideText } from "../../reporters/guide-text";
import { json } from "../../reporters/json";
import type { FailOn } from "../fail-on";
import { EXIT, type Invocation } from "../invocation";

export function run(
  invocation: Invocation,
  { write = false, failOn }: { write?: boolean; failOn: FailOn },
  guide?: string,
): number {
  const render = invocation.choose<(check: GuideCheck) => string>({
    text: (check) => guideText(check, write, invocation.paint),
    json: (check) => json({ ...check, written: write && !isCurrent(check) }),
  });
  const project = invocation.open();
  const file = guide === undefined ? project.config.guide : invocation.pathOf(guide);
  const check = checkGuide(project, file);
  if (write && !isCurrent(check)) writeChanges(invocation.root, [updateGuide(project, file)]);
  invocation.print(render(check));
  return write || isCurrent(check) || failOn === "never" ? EXIT.ok : EXIT.findings;
}
