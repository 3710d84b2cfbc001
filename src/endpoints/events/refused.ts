/**
 * Finds the events that a gate offers to a role which the handler then refuses, as where a button checks one right and
 * its handler another. Both halves must be certain: the handler does nothing for the role even on its own records,
 * and no guess or unread gate lies between the role and the emit.
 */
import { offerOf } from "../../frontend/offer";
import { offersOf, sureEmitsOf } from "../../frontend/offers";
import type { ProjectFile } from "../../project/project-file";
import type { Place } from "../../workspace/place";
import { gatedEventsIn } from "./exposure";

/** Plain JSON. */
interface RefusedEvent {
  event: string;
  /** The event's name in its `createSocket`. */
  place: Place;
  /** The emit that most of the refused roles reach, and those roles. */
  emit: { file: string; line: number };
  roles: string[];
}

/** Throws `Unreadable`, and a `UserError` where there is no catalogue. */
export function refusedEventsIn(file: ProjectFile): RefusedEvent[] {
  const { project } = file;
  const events = gatedEventsIn(file);
  return events.flatMap(({ event, place }) => {
    // Socket.IO runs every handler of an event.
    const handlers = events.filter((other) => other.event === event);
    const isRefused = (role: string): boolean =>
      handlers.every(({ service }) => service.access[role] === "refused");
    if (!offerOf(project, offersOf(project), event).offeredTo.some(isRefused)) return [];
    const [worst] = sureEmitsOf(project, event)
      .map((emit) => ({ emit: { file: emit.file, line: emit.line }, roles: emit.roles.filter(isRefused) }))
      .filter(({ roles }) => roles.length > 0)
      .sort((a, b) => b.roles.length - a.roles.length);
    return worst ? { event, place, ...worst } : [];
  });
}
