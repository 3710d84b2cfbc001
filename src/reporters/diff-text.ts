import type { Difference } from "../audit/diff/difference";
import {
  accessRows,
  diffSummary,
  eventAccessRows,
  eventRows,
  lostGuardRows,
  routeRows,
} from "./access-change";
import { deploymentNotices } from "./deployment";
import { noteText } from "./summary";
import { lines, section, type Colors } from "./terminal";
import { findingsText } from "./text";

export function diffText(difference: Difference, paint: Colors): string {
  const { findings, notes } = difference;
  const gone = findings.removed.map(({ file, holder, rule, subject }) => [file, holder, rule, subject]);
  return lines(
    section(paint.red(paint.bold("Guards that were lost")), lostGuardRows(difference)),
    section(paint.bold("Access gained (+) and lost (-)"), accessRows(difference, difference)),
    section(paint.bold("Events gained and lost"), eventAccessRows(difference)),
    deploymentNotices(difference).flatMap(({ isGrave, text, items }) =>
      section(
        isGrave ? paint.red(`Warning: ${text}`) : paint.yellow(text),
        items.map((item) => [item]),
      ),
    ),
    section(paint.bold("Socket events"), eventRows(difference)),
    section(paint.bold("HTTP routes"), routeRows(difference)),
    findingsText(findings.added, paint, "new "),
    section(paint.bold("Findings that are gone"), gone),
    section(
      paint.yellow("Not read, or assumed"),
      notes.map((note) => [noteText(note)]),
    ),
    paint.bold(diffSummary(difference)),
  );
}
