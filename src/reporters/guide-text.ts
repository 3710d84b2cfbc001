import type { GuideCheck } from "../edits/guide/guide";
import { lines, printable, section, type Colors } from "./terminal";

export function guideText(
  { file, missing, extra, wrong }: GuideCheck,
  isWritten: boolean,
  paint: Colors,
): string {
  const roles = (names: string[]): string => names.join(", ") || "nobody";
  const found = [
    ...section(
      paint.bold("Missing from the table"),
      missing.map((right) => [right]),
    ),
    ...section(
      paint.bold("In the table, but not declared"),
      extra.map((right) => [right]),
    ),
    ...section(
      paint.bold("Listed with the wrong roles"),
      wrong.map(({ right, documented, actual }) => [
        right,
        `listed for ${roles(documented)}`,
        `held by ${roles(actual)}`,
      ]),
    ),
  ];
  const outdated = isWritten ? "has been updated." : "is out of date. Run care-rights-audit docs --write.";
  return lines(
    found,
    paint.bold(`The table in ${printable(file)} ${found.length > 0 ? outdated : "is up to date."}`),
  );
}
