import { createTwoFilesPatch } from "diff";
import type { AddPlan } from "../edits/add";
import type { FileChange } from "../edits/changes";
import type { ConvertPlan } from "../edits/convert";
import type { FixPlan } from "../edits/fix/summary";
import { formatPlace } from "../workspace/place";
import { json } from "./json";
import { count } from "./summary";
import { lines, printable, printableLines, section, type Colors } from "./terminal";

/** A unified diff, as `git apply` takes it. */
function patchOf(changes: FileChange[]): string {
  return changes
    .map(({ file, before, text }) =>
      createTwoFilesPatch(
        before ? `a/${file}` : "/dev/null",
        `b/${file}`,
        before?.text ?? "",
        text,
        undefined,
        undefined,
        {
          context: 3,
        },
      ).replace(/^=+\n/, ""),
    )
    .join("");
}

export function planJson({ changes, ...plan }: AddPlan | ConvertPlan | FixPlan, isWritten: boolean): string {
  const files = changes.map(({ file }) => file);
  return json({ written: isWritten && files.length > 0, files, ...plan, diff: patchOf(changes) });
}

export function addText(
  name: string,
  { rights, grants, holders, changes }: AddPlan,
  isWritten: boolean,
  paint: Colors,
): string {
  const state = `"${name}" exists, and is held by ${holders.join(", ") || "no role"}.`;
  if (changes.length === 0) return lines(printable(`${state} There is nothing to do.`));
  const deeds = [
    ...(rights.length > 0 ? [`declares "${name}"`] : []),
    ...(grants.length > 0 ? [`grants it to ${grants.map(({ role }) => role).join(", ")}`] : []),
  ];
  return lines(
    rights.length > 0 ? [] : printable(state),
    changesText(changes, isWritten, paint),
    printable(`This ${deeds.join(" and ")}.${isWritten ? "" : " Nothing was written."}`),
  );
}

export function convertText(
  { converted, skipped, rights, changes }: ConvertPlan,
  isWritten: boolean,
  paint: Colors,
): string {
  const done = `${count(converted.length, "place")}, with ${count(rights.length, "new right")} that only admins hold`;
  const outcome = isWritten ? `Converted ${done}.` : `Would convert ${done}. Add --write to do it.`;
  return lines(
    changesText(changes, isWritten, paint),
    section(
      paint.bold("Converted"),
      converted.map((place) => [formatPlace(place), place.right]),
    ),
    section(
      paint.bold("Left alone"),
      skipped.map((place) => [formatPlace(place), place.reason]),
    ),
    paint.bold(
      `${converted.length > 0 ? outcome : "There is nothing to convert."} Left ${skipped.length} alone.`,
    ),
  );
}

function changesText(changes: FileChange[], isWritten: boolean, paint: Colors): string[] {
  return isWritten ? writtenLines(changes, paint) : diffLines(changes, paint);
}

export function writtenLines(changes: FileChange[], paint: Colors): string[] {
  return section(
    paint.bold("Wrote"),
    changes.map(({ file }) => [file]),
  );
}

export function diffLines(changes: FileChange[], paint: Colors): string[] {
  if (changes.length === 0) return [];
  return printableLines(patchOf(changes))
    .split("\n")
    .map((line) => (line.startsWith("+") ? paint.green : line.startsWith("-") ? paint.red : String)(line));
}
