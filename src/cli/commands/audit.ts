import { basename, posix } from "node:path";
import { audit } from "../../audit/audit";
import { applyBaseline, BASELINE_FILE } from "../../audit/baseline";
import { filtered } from "../../audit/filter";
import { parseBaseline } from "../../audit/parse-baseline";
import type { AuditReport, Finding } from "../../audit/types";
import { listEvents } from "../../endpoints/events/inventory";
import type { Project } from "../../project/project";
import { github } from "../../reporters/github";
import { gitlab } from "../../reporters/gitlab";
import { htmlPage } from "../../reporters/html/page";
import { json } from "../../reporters/json";
import { auditMarkdown } from "../../reporters/markdown";
import { sarif } from "../../reporters/sarif";
import { caveats } from "../../reporters/summary";
import { auditText } from "../../reporters/text";
import { UserError } from "../../workspace/errors";
import { checkoutOf } from "../../workspace/git";
import { readText } from "../../workspace/tree";
import { fails, type FailOn } from "../fail-on";
import { EXIT, type Invocation } from "../invocation";
import { scopeOf } from "../operands";

interface Options {
  failOn: FailOn;
  baseline?: string | false;
  pathPrefix?: string;
}

export function run(
  given: Invocation,
  { failOn, baseline, pathPrefix = "." }: Options,
  operands: string[],
): number {
  const { invocation, paths } = scopeOf(given, operands);
  const project = invocation.open();
  const inRepository = (finding: Finding): Finding => ({
    ...finding,
    file: posix.join(pathPrefix.replaceAll("\\", "/"), finding.file),
  });
  const forCi = (report: AuditReport): AuditReport => ({
    ...report,
    findings: report.findings.map(inRepository),
  });
  const render = invocation.choose<(report: AuditReport) => string>({
    text: (report) => auditText(report, invocation.paint),
    json,
    sarif: (report) => sarif(forCi(report)),
    gitlab(report) {
      // This format has no place for them.
      for (const caveat of caveats(report)) invocation.warn(caveat);
      return gitlab(forCi(report));
    },
    github: (report) => github(forCi(report)),
    markdown: auditMarkdown,
    html: (report) =>
      htmlPage(report, listEvents(project), {
        name: basename(invocation.root),
        preset: project.config.preset,
        checkout: checkoutOf(invocation.root),
      }),
  });
  const whole =
    baseline === false ? audit(project) : auditAgainst(project, baseline && invocation.pathOf(baseline));
  for (const [rule, level] of Object.entries(project.config.rules)) {
    if (level === "off" && invocation.filter.rules?.includes(rule))
      invocation.warn(`The config turns ${rule} off.`);
  }
  const report = filtered(whole, { ...invocation.filter, paths });
  invocation.print(render(report));
  return fails(report.findings, failOn) ? EXIT.findings : EXIT.ok;
}

function auditAgainst(project: Project, named: string | undefined): AuditReport {
  const file = named ?? BASELINE_FILE;
  const text = readText(project.tree, file);
  if (text === undefined && named !== undefined) throw new UserError(`The baseline ${file} does not exist.`);
  if (text === undefined) return audit(project);
  const baseline = parseBaseline(text, file);
  return applyBaseline(project, audit(project), baseline, file);
}
