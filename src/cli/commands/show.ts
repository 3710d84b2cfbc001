import { audit } from "../../audit/audit";
import { show, type Shown } from "../../audit/show";
import { json } from "../../reporters/json";
import { showText } from "../../reporters/show-text";
import { ABSENT } from "../../workspace/config";
import { EXIT, type Invocation } from "../invocation";

export function run(invocation: Invocation, _options: object, name: string): number {
  const project = invocation.open();
  const render = invocation.choose<(shown: Shown) => string>({
    text: (shown) => showText(shown, project.config.tables.pages.table !== ABSENT, invocation.paint),
    json,
  });
  const report = audit(project);
  const shown = show(project, report, name);
  for (const { rule, file } of shown.kind === "right" ? report.findings : []) {
    if (rule === "parse-error")
      invocation.warn(`${file} was not read in full, so checks in it may be missing.`);
  }
  invocation.print(render(shown));
  return EXIT.ok;
}
