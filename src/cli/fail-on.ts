import type { Finding } from "../audit/types";

export type FailOn = "error" | "warning" | "never";

export function fails(findings: Finding[], level: FailOn): boolean {
  return level !== "never" && findings.some(({ severity }) => level === "warning" || severity === "error");
}
