import { audit } from "../../audit/audit";
import { show, type Shown } from "../../audit/show";
import { json } from "../../reporters/json";
import { showText } from "../../reporters/show-text";
import { EXIT, type Invocation } from "../invocation";

export function run(invocation: Invocation, _options: object, name: string): number {
  const render = invocation.choose<(shown: Shown) => string>({
    text: (shown) => showText(shown, invocation.paint),
    json,
  });
  const report = audit(invocation.open());
  const shown = show(report, name);
  for (const { rule, file } of shown.kind === "right" ? report.findings : []) {
    if (rule === "parse-error")
      invocation.warn(`${file} was not read in full, so checks in it may be missing.`);
  }
  invocation.print(render(shown));
  return EXIT.ok;
}
