import type { FixPlan } from "../edits/fix/summary";
import { listed } from "../plugin/wording";
import { groupBy } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
import { diffLines, writtenLines } from "./edits";
import { count } from "./summary";
import { columns, lines, printable, section, type Colors } from "./terminal";

const WHAT_REMAINS: Record<FixPlan["losses"][number]["after"], string> = {
  refused: "refused",
  own: "own records only",
  partial: "partial access",
  less: "some requests refused",
  unknown: "perhaps refused",
  full: "served",
};

/** Who loses which event, then the diff, then what is left. */
export function fixText(plan: FixPlan, isWritten: boolean, paint: Colors): string {
  const { changes, fixed, left } = plan;
  return lines(
    changes.length > 0 ? accessLines(plan, paint) : [],
    diffLines(changes, paint),
    section(
      paint.bold(isWritten ? "Fixed" : "To fix"),
      fixed.map((entry) => [formatPlace(entry), entry.action]),
    ),
    leftLines(left, isWritten, paint),
    isWritten ? writtenLines(changes, paint) : [],
    paint.bold(lastLine(plan, isWritten)),
  );
}

function accessLines({ losses, awaited }: FixPlan, paint: Colors): string[] {
  if (losses.length + awaited.length === 0) return [paint.bold("Nobody's access changes."), ""];
  const byOutcome = groupBy(losses, ({ file, event, after }) => JSON.stringify([file, event, after]));
  const rows = [...byOutcome.values()].flatMap((alike) =>
    alike
      .slice(0, 1)
      .map(({ event, after }) => [event, `${WHAT_REMAINS[after]}: ${listed(alike.map(({ role }) => role))}`]),
  );
  return [
    ...section(paint.bold("Who loses which event"), rows),
    ...section(
      paint.bold("Checks that begin to refuse"),
      awaited.map((check) => [formatPlace(check), check.effect]),
    ),
  ];
}

function leftLines(left: FixPlan["left"], isWritten: boolean, paint: Colors): string[] {
  const groups = [...groupBy(left, ({ reason, next }) => `${reason} ${next}`)];
  const blocks = groups.flatMap(([advice, entries]) => [
    ...columns(
      entries.map(({ file, line, lineAfter, severity, rule, subject }) => [
        formatPlace({ file, line: isWritten ? lineAfter : line }),
        severity,
        rule,
        subject,
      ]),
      "  ",
    ),
    `    ${printable(advice)}`,
    "",
  ]);
  return blocks.length > 0 ? [paint.bold("Left"), ...blocks] : [];
}

function lastLine({ changes, fixed, left, rights, grants, renamed }: FixPlan, isWritten: boolean): string {
  const held = left.filter(({ needsTighten }) => needsTighten).length;
  const work = `${count(fixed.length, "finding")} in ${count(changes.length, "file")}`;
  const migrates = rights.length + grants.length + renamed.length > 0;
  return [
    changes.length === 0 ? "There is nothing to fix." : isWritten ? `Fixed ${work}.` : `Would fix ${work}.`,
    `${left.length} left${held > 0 ? `, of which --tighten fixes ${held}` : ""}.`,
    changes.length > 0 && !isWritten && "Add --write to do it.",
    migrates && isWritten && "Run the new migration when you deploy this.",
  ]
    .filter((sentence) => sentence !== false)
    .join(" ");
}
