import type { AuditReport } from "../audit/types";
import { json } from "./json";
import { printable } from "./terminal";

/** A GitLab Code Quality report. */
export function gitlab({ findings }: AuditReport): string {
  return json(
    findings.map(({ rule, message, fingerprint, severity, file, line }) => ({
      description: printable(message),
      check_name: rule,
      fingerprint,
      severity: severity === "error" ? "major" : "minor",
      location: { path: file, lines: { begin: line } },
    })),
  );
}
