import type { Finding } from "../audit/types";

export type FailOn = "error" | "warning" | "never";

export function fails(findings: Pick<Finding, "severity">[], level: FailOn): boolean {
  return level !== "never" && findings.some(({ severity }) => level === "warning" || severity === "error");
}
