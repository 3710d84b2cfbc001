import type { EventInventory, SocketEvent } from "../audit/events/events";
import { groupBy } from "../workspace/collections";
import { count } from "./summary";
import { lines, printable, section, type Colors } from "./terminal";

export function eventsText({ events, unread }: EventInventory, paint: Colors): string {
  const unresolved = events.filter(({ resolved }) => !resolved).length;
  const guarded = events.filter(({ checks }) => checks.length > 0).length;
  return lines(
    [...groupBy(events, ({ file }) => file)].flatMap(([file, inFile]) =>
      section(
        paint.underline(printable(file)),
        inFile.map((event) => [String(event.line), event.event, guardNote(event)]),
      ),
    ),
    section(
      paint.yellow("Not read, so events or checks may be missing"),
      unread.map(({ file, reason }) => [file, reason]),
    ),
    paint.bold(
      `${count(events.length, "event")}: ${guarded} with a check, ${events.length - guarded - unresolved} with none found` +
        `${unresolved > 0 ? `, ${unresolved} not resolved` : ""}. Many events are rightly open.`,
    ),
  );
}

export function guardNote({ resolved, checks, ineffective }: SocketEvent): string {
  if (!resolved) return "handler not resolved";
  const names = (guards: SocketEvent["checks"]): string =>
    [...new Set(guards.map(({ check, right }) => right ?? check))].join(", ");
  const note = names(checks) || "no check found";
  return ineffective.length > 0 ? `${note} (without effect: ${names(ineffective)})` : note;
}
