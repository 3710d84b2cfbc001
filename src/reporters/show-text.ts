import type { Shown } from "../audit/show";
import type { ReferenceEntry } from "../audit/types";
import { formatPlace } from "../workspace/place";
import { incompleteness } from "./summary";
import { lines, printable, section, type Colors } from "./terminal";

export function showText(shown: Shown, paint: Colors): string {
  const list = (heading: string, rows: string[][], otherwise: string): string[] =>
    section(paint.bold(heading), rows.length > 0 ? rows : [[otherwise]]);
  const body =
    shown.kind === "role"
      ? [
          ...(shown.name === shown.adminRole ? ["It holds every right without a grant."] : []),
          "",
          ...list(
            "Rights",
            shown.rights.map((right) => [right]),
            "none",
          ),
          ...list(
            "Pages that it can open",
            shown.pages.map((page) => [page]),
            "none",
          ),
        ]
      : [
          printable(shown.description),
          "",
          ...list("Declared in", [[formatPlace(shown.declaredAt), loadedBy(shown.declaredAt)]], ""),
          ...list(
            "Held by",
            shown.heldBy.map((role) => {
              const grant = shown.grants.find((candidate) => candidate.role === role);
              return grant ? [role, formatPlace(grant), loadedBy(grant)] : [role, "holds every right"];
            }),
            "nobody",
          ),
          ...list(
            "Checked in",
            shown.references.map((reference) => [formatPlace(reference), referenceNote(reference)]),
            "nowhere",
          ),
        ];
  return lines(
    paint.bold(printable(shown.name)),
    body.slice(0, -1),
    incompleteness(shown).map((line) => paint.yellow(printable(line))),
  );
}

function loadedBy({ file, migration }: { file: string; migration: string }): string {
  return file === migration ? "" : `through ${migration}`;
}

export function referenceNote({ line, pattern, checkedAt }: ReferenceEntry): string {
  const elsewhere = checkedAt.map((site) => site.line).filter((other) => other !== line);
  return [
    ...(pattern === undefined ? [] : [`as ${pattern}`]),
    ...(checkedAt.length === 0 ? ["the name, with no check in this file"] : []),
    ...(elsewhere.length > 0 ? [`reaches a check on line ${elsewhere.join(", ")}`] : []),
  ].join("; ");
}
