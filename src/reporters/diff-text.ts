import type { Difference } from "../audit/diff";
import { accessRows, diffSummary, EDIT_WARNING } from "./access-change";
import { lines, section, type Colors } from "./terminal";
import { findingsText } from "./text";

export function diffText(difference: Difference, paint: Colors): string {
  const { editedMigrations, findings } = difference;
  const gone = findings.removed.map(({ file, rule, subject }) => [file, rule, subject]);
  return lines(
    section(paint.bold("Access gained (+) and lost (-)"), accessRows(difference)),
    section(
      paint.red(`Warning: ${EDIT_WARNING}`),
      editedMigrations.map((file) => [file]),
    ),
    findings.added.length > 0 ? [paint.bold("New findings"), ...findingsText(findings.added, paint)] : [],
    section(paint.bold("Findings that are gone"), gone),
    paint.bold(diffSummary(difference)),
  );
}
