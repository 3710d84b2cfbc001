import type { AuditReport, Finding } from "../audit/types";
import { escapeMarkdown } from "../names/markup";
import { RULE_LEVELS } from "../workspace/config";
import { VERSION } from "../workspace/package";
import { json } from "./json";
import { RULE_HELP } from "./rule-help";
import { caveats } from "./summary";

export function sarif(report: AuditReport): string {
  const driver = {
    name: "care-rights-audit",
    version: VERSION,
    rules: RULE_HELP.map(({ name, description, help }) => ({
      id: name,
      name: name.replace(/(?:^|-)(\w)/g, (_, initial: string) => initial.toUpperCase()),
      shortDescription: { text: description },
      fullDescription: { text: `${description}. ${help}` },
      help: { text: help, markdown: escapeMarkdown(help) },
      defaultConfiguration: { level: RULE_LEVELS[name] === "error" ? "error" : "warning" },
    })),
  };
  const notifications = caveats(report).map((text) => ({ level: "warning", message: plain(text) }));
  return json({
    $schema: "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications: notifications }],
        columnKind: "utf16CodeUnits",
        results: report.findings.map((finding) =>
          result(
            finding,
            RULE_HELP.findIndex(({ name }) => name === finding.rule),
          ),
        ),
      },
    ],
  });
}

function result(
  { rule, severity, message, file, line, column, endLine, endColumn, fingerprint }: Finding,
  ruleIndex: number,
): object {
  return {
    ruleId: rule,
    ruleIndex,
    level: severity,
    message: plain(message),
    locations: [
      {
        physicalLocation: {
          artifactLocation: {
            uri: file.split("/").map(encodeURIComponent).join("/"),
            uriBaseId: "%SRCROOT%",
          },
          region: { startLine: line, startColumn: column, endLine, endColumn },
        },
      },
    ],
    // GitHub's upload computes `primaryLocationLineHash` itself, and warns about any other value.
    partialFingerprints: { "careRights/v1": fingerprint },
  };
}

/** In a SARIF message, brackets make a link and braces a placeholder. */
function plain(text: string): { text: string } {
  return { text: text.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") };
}
