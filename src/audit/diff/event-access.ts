import { listEvents, type SocketEvent } from "../../endpoints/events/inventory";
import type { Project } from "../../project/project";
import { uniqueBy } from "../../workspace/collections";
import { compare, type Change } from "../access";

/** An account with `role` can call `event`: a handler does the work for it. */
export interface EventAccess {
  role: string;
  event: string;
}

/**
 * The events that each role gains and loses from `base` to `head`, by a change of code or of grants, sorted by event.
 * An event whose handler is not found on one side is left out.
 */
export function compareEventAccess(base: Project, head: Project): Change<EventAccess> {
  const [before, after] = [listEvents(base).events, listEvents(head).events];
  const unknown = new Set([...before, ...after].filter(isUnjudged).map(({ event }) => event));
  const accessIn = (events: SocketEvent[]): EventAccess[] =>
    uniqueBy(
      events
        .filter(({ event }) => !unknown.has(event))
        .flatMap(({ event, servedTo }) => servedTo.map((role) => ({ role, event }))),
      keyOf,
    );
  return compare(accessIn(before), accessIn(after), keyOf);
}

function isUnjudged({ protection, servedTo }: SocketEvent): boolean {
  return protection === "unknown" && servedTo.length === 0;
}

function keyOf({ event, role }: EventAccess): string {
  return `${event}\0${role}`;
}
