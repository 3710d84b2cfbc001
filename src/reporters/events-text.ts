import type { EventInventory, SocketEvent } from "../endpoints/events/inventory";
import { groupBy } from "../workspace/collections";
import { formatPlace } from "../workspace/place";
import { PROTECTION_WORDS } from "./marks";
import { count } from "./summary";
import { lines, printable, section, type Colors } from "./terminal";

export function eventsText(
  inventory: EventInventory,
  isListed: (event: SocketEvent) => boolean,
  paint: Colors,
): string {
  const { events, unhandled, unread, unfollowed, gaps, roles } = inventory;
  if (events.length + unread.length === 0)
    return lines("No socket events: nothing in this project calls createSocket.");
  const listed = events.filter(isListed);
  const row = (event: SocketEvent): string[] => [
    event.event,
    PROTECTION_WORDS[event.protection],
    offerNote(event, roles),
    guardNote(event),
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
    paint.bold(summaryOf(events, listed)),
  );
}

function summaryOf(events: SocketEvent[], listed: SocketEvent[]): string {
  const byProtection = groupBy(events, ({ protection }) => protection as string);
  const counts = Object.entries(PROTECTION_WORDS).flatMap(([protection, words]) => {
    const { length } = byProtection.get(protection) ?? [];
    return length > 0 ? [`${length} ${words}`] : [];
  });
  const exposed = events.filter((event) => event.exposed).length;
  return (
    `${count(events.length, "event")}${counts.length > 0 ? ": " : ""}${counts.join(", ")}. ` +
    `${exposed} hidden but served to every account.${listed.length < events.length ? ` ${listed.length} listed.` : ""}`
  );
}

function offerNote({ offeredTo, emits }: SocketEvent, roles: string[]): string {
  if (emits.length === 0) return "nothing emits it";
  if (offeredTo.length === 0) return "only unreachable code emits it";
  return `offered to ${offeredTo.length === roles.length ? "all" : offeredTo.join(", ")}`;
}

export function guardNote({ resolved, checks, ineffective, protection }: SocketEvent): string {
  if (!resolved) return "handler not resolved";
  const names = (guards: SocketEvent["checks"]): string =>
    [...new Set(guards.map(({ check, right }) => right ?? check))].join(", ");
  const note =
    names(checks) ||
    (/guarded|partial/.test(protection) ? "by ownership, or in the base class" : "no check found");
  return ineffective.length > 0 ? `${note} (without effect: ${names(ineffective)})` : note;
}
