import type { HttpRoute, RouteInventory } from "../endpoints/routes/inventory";
import type { Sign } from "../endpoints/routes/signs";
import { groupBy, sortedUnique } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
import type { Note } from "../workspace/sources";
import { noteText } from "./summary";
import { lines, printable, section, type Colors } from "./terminal";
import { protectionTally } from "./protections";

/** The output of `routes --format json`. */
export type RouteListing = RouteInventory & { notes: Note[] };

const SIGN_WORDS: Record<Sign["kind"], string> = {
  check: "a check",
  refusal: "a refusal",
  caller: "a use of the caller",
  unfollowed: "unfollowed code",
};

export function routesText(
  { routes, unread, gaps, notes }: RouteListing,
  isListed: (route: HttpRoute) => boolean,
  paint: Colors,
): string {
  if (routes.length + unread.length === 0)
    return lines("No HTTP routes: no router of Express or Koa was found.");
  const listed = routes.filter(isListed);
  const others = groupBy(
    listed.filter(({ exposed }) => !exposed),
    ({ file }) => file,
  );
  return lines(
    section(
      paint.red("Any account can change any record, beside routes that check a right"),
      listed.filter(({ exposed }) => exposed).map((route) => [formatPlace(route), ...rowOf(route)]),
    ),
    [...others].flatMap(([file, inFile]) =>
      section(
        paint.underline(printable(file)),
        inFile.map((route) => [String(route.line), ...rowOf(route)]),
      ),
    ),
    section(
      paint.yellow("The mount of these routers was not found, so their paths and checks may be incomplete"),
      sortedUnique(listed.filter(({ mounted }) => !mounted).map(({ file }) => file)).map((file) => [file]),
    ),
    section(
      paint.yellow("Not read, so routes or checks may be missing"),
      unread.map(({ file, reason }) => [file, reason]),
    ),
    section(
      paint.yellow("The catalogue is incomplete, so the protection may be wrong"),
      gaps.map((gap) => [formatPlace(gap), gap.reason]),
    ),
    notes.map((note) => paint.yellow(printable(noteText(note)))),
    paint.bold(summaryOf(routes, listed)),
  );
}

function rowOf(route: HttpRoute): string[] {
  const { method, path, protection, checks, ineffective, sign } = route;
  const names = (guards: HttpRoute["checks"]): string =>
    [...new Set(guards.map(({ check, right }) => right ?? check))].join(", ");
  const note =
    names(checks) || (sign ? `${SIGN_WORDS[sign.kind]} at ${formatPlace(sign)}` : "no check found");
  const lapses = ineffective.length > 0 ? ` (without effect: ${names(ineffective)})` : "";
  return [method, path, protection, note + lapses];
}

function summaryOf(routes: HttpRoute[], listed: HttpRoute[]): string {
  const exposed = routes.filter((route) => route.exposed).length;
  return (
    `${protectionTally(routes, "route")} ` +
    `${exposed} unguarded beside routes that check a right.${listed.length < routes.length ? ` ${listed.length} listed.` : ""}`
  );
}
