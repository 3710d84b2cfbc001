import { count } from "./summary";
import { lines, printable } from "./terminal";

/** What `baseline` did, in counts of findings. */
export interface BaselineResult {
  file: string;
  known: number;
  accepted: number;
  dropped: number;
  unjudged: number;
  refused: number;
}

export function baselineText({ file, known, accepted, dropped, unjudged, refused }: BaselineResult): string {
  return lines(
    printable(
      `Wrote ${count(known, "finding")} to ${file}: ${accepted} newly accepted, ${dropped} dropped as fixed.`,
    ),
    unjudged > 0
      ? `It keeps ${count(unjudged, "finding")} that the audit could not judge. Run the audit to see what was not read.`
      : [],
    refused > 0
      ? `Later audits still report ${count(refused, "finding")} that it does not accept.`
      : "Later audits report only new ones.",
  );
}
