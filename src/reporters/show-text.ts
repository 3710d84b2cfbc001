import type { Shown, ShownRight, ShownRole } from "../audit/show";
import type { ReferenceEntry } from "../audit/types";
import { own } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
import { caveats } from "./summary";
import { lines, printable, section, type Colors } from "./terminal";

/** A heading, its rows, and what stands there if there are none. */
type List = [heading: string, rows: string[][], otherwise: string];

export function showText(shown: Shown, hasPages: boolean, paint: Colors): string {
  const [intro, lists] =
    shown.kind === "role"
      ? [roleIntro(shown), roleLists(shown, hasPages)]
      : [[shown.description], rightLists(shown)];
  const body = lists.flatMap(([heading, rows, otherwise]) =>
    section(paint.bold(heading), rows.length > 0 ? rows : [[otherwise]]),
  );
  return lines(
    paint.bold(printable(shown.name)),
    intro.filter(Boolean).map(printable),
    "",
    body.slice(0, -1),
    caveats(shown).map((line) => paint.yellow(printable(line))),
  );
}

function roleIntro({ name, roles, adminRole, baseRole }: Shown & ShownRole): string[] {
  if (adminRole !== null && roles.includes(adminRole))
    return [`${adminRole} holds every right without a grant.`];
  return baseRole === null || baseRole === name
    ? []
    : [`With the role ${baseRole}, which every account has.`];
}

function roleLists({ name, rights, through, pages, unofferedEvents }: ShownRole, hasPages: boolean): List[] {
  const source = (right: string): string => {
    const granted = own(through, right) ?? [];
    return granted.length === 0 || granted.includes(name) ? "" : `through ${granted.join(", ")}`;
  };
  const lists: List[] = [["Rights", rights.map((right) => [right, source(right)]), "none"]];
  if (hasPages) lists.push(["Pages that it can open", pages.map((page) => [page]), "none"]);
  const events = unofferedEvents
    .toSorted((a, b) => Number(b.isEmitted) - Number(a.isEmitted))
    .map((event) => [
      event.event,
      formatPlace(event),
      event.isEmitted ? `offered to ${event.offeredTo.join(", ") || "nobody"}` : "nothing emits it",
    ]);
  if (events.length > 0) lists.push(["Events that it can call without being offered them", events, ""]);
  return lists;
}

function rightLists({
  declaredAt,
  heldBy,
  grants,
  references,
  adminRole,
  baseRole,
}: Shown & ShownRight): List[] {
  const holders = heldBy.map((role) => {
    const grant = grants.find((candidate) => candidate.role === role);
    if (grant) return [role, formatPlace(grant), loadedBy(grant)];
    return [role, role === adminRole ? "holds every right" : `through ${baseRole}, which every account has`];
  });
  return [
    ["Declared in", [[formatPlace(declaredAt), loadedBy(declaredAt)]], ""],
    ["Held by", holders, "nobody"],
    [
      "Checked in",
      references.map((reference) => [formatPlace(reference), referenceNote(reference)]),
      "nowhere",
    ],
  ];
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
