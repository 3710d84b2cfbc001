import { checkGuide, isCurrent, updateGuide, type GuideCheck } from "../../edits/guide/guide";
import { writeChanges } from "../../edits/write";
import { guideText } from "../../reporters/guide-text";
import { json } from "../../reporters/json";
import { ABSENT, CONFIG_FILE } from "../../workspace/config";
import { UserError } from "../../workspace/errors";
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
  if (file === ABSENT)
    throw new UserError(
      `Name the page that has the table of rights: as the argument, or as "guide" in ${CONFIG_FILE}.`,
    );
  const check = checkGuide(project, file);
  if (write && !isCurrent(check)) writeChanges(invocation.root, [updateGuide(project, file)]);
  invocation.print(render(check));
  return write || isCurrent(check) || failOn === "never" ? EXIT.ok : EXIT.findings;
}
