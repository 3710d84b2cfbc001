import type { EventInventory, SocketEvent } from "../endpoints/events/inventory";
import { type Access } from "../endpoints/protection";
import type { Note } from "../workspace/sources";
import { groupBy } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
import { noteText } from "./summary";
import { lines, printable, section, type Colors } from "./terminal";
import { protectionTally } from "./protections";

/** The output of `events --format json`. */
export type EventListing = EventInventory & { notes: Note[] };

export function eventsText(
  inventory: EventListing,
  isListed: (event: SocketEvent) => boolean,
  paint: Colors,
): string {
  const { events, unhandled, unread, unfollowed, gaps, roles, notes } = inventory;
  const noteLines = notes.map((note) => paint.yellow(printable(noteText(note))));
  if (events.length + unread.length === 0)
    return lines("No socket events: nothing in this project calls createSocket.", noteLines);
  const listed = events.filter(isListed);
  const row = (event: SocketEvent): string[] => [
    event.event,
    event.protection,
    offerNote(event, roles),
    [guardNote(event), ...(event.protection === "guarded" ? [serviceNote(event)] : [])].join("; "),
  ];
  return lines(
    section(
      paint.red("Hidden in the frontend, but served to every account"),
      listed.filter(({ exposed }) => exposed).map((event) => [formatPlace(event), ...row(event)]),
    ),
    [
      ...groupBy(
        listed.filter(({ exposed }) => !exposed),
        ({ file }) => file,
      ),
    ].flatMap(([file, inFile]) =>
      section(
        paint.underline(printable(file)),
        inFile.map((event) => [String(event.line), ...row(event)]),
      ),
    ),
    section(
      paint.yellow("Emitted, but without a handler"),
      unhandled.map((emit) => [formatPlace(emit), emit.event]),
    ),
    section(
      paint.yellow("Not read, so events or checks may be missing"),
      unread.map(({ file, reason }) => [file, reason]),
    ),
    section(
      paint.yellow("The frontend was not followed here, so hidden events may be missed"),
      unfollowed.map((place) => [formatPlace(place), place.reason]),
    ),
    section(
      paint.yellow("The catalogue is incomplete, so the roles above may be wrong"),
      gaps.map((gap) => [formatPlace(gap), gap.reason]),
    ),
    noteLines,
    paint.bold(summaryOf(events, listed)),
  );
}

function summaryOf(events: SocketEvent[], listed: SocketEvent[]): string {
  const exposed = events.filter((event) => event.exposed).length;
  return (
    `${protectionTally(events, "event")} ` +
    `${exposed} hidden but served to every account.${listed.length < events.length ? ` ${listed.length} listed.` : ""}`
  );
}

function offerNote({ offeredTo, emits }: SocketEvent, roles: string[]): string {
  if (emits.length === 0) return "nothing emits it";
  if (offeredTo.length === 0) return "only unreachable code emits it";
  return `offered to ${offeredTo.length === roles.length ? "all" : offeredTo.join(", ")}`;
}

/** Who is served for anybody's records, and who for their own. */
export function serviceNote({ servedTo, access }: SocketEvent): string {
  const roles = Object.keys(access);
  const rolesWith = (wanted: Access): string[] => roles.filter((role) => access[role] === wanted);
  const named = (some: string[], others: string[]): string =>
    some.length + others.length < roles.length ? some.join(", ") : others.length > 0 ? "all others" : "all";
  const [own, unknown] = [rolesWith("own"), rolesWith("unknown")];
  const parts = [
    servedTo.length > 0 && `served to ${named(servedTo, [])}`,
    own.length > 0 && `own records for ${named(own, servedTo)}`,
    unknown.length > 0 && `unknown for ${named(unknown, [...servedTo, ...own])}`,
  ];
  return parts.filter(Boolean).join("; ") || "served to nobody";
}

export function guardNote({ resolved, checks, ineffective, protection, unfollowed }: SocketEvent): string {
  if (!resolved) return "handler not resolved";
  if (unfollowed) return `${unfollowed.reason} (${formatPlace(unfollowed)})`;
  const names = (guards: SocketEvent["checks"]): string =>
    [...new Set(guards.map(({ check, right }) => right ?? check))].join(", ");
  const note =
    names(checks) ||
    (/guarded|partial/.test(protection) ? "by the owner, by a role, or in the base class" : "no check found");
  return ineffective.length > 0 ? `${note} (without effect: ${names(ineffective)})` : note;
}
