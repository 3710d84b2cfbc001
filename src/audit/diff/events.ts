import type { SocketEvent } from "../../endpoints/events/inventory";
import type { Protection } from "../../endpoints/protection";
import type { Change } from "../access";
import { locationOf, type Location } from "../types";
import { compareProtections, STRENGTH } from "./protections";

interface ProtectionChange {
  event: string;
  before: Protection;
  after: Protection;
}

export interface EventDifference {
  events: Change<string> & { changed: ProtectionChange[] };
  /** Those of `events.changed` that are known to protect less than before. */
  lostGuards: (ProtectionChange & Location)[];
}

export function compareEvents(base: SocketEvent[], head: SocketEvent[]): EventDifference {
  const nameOf = ({ event }: SocketEvent): string => event;
  const { added, removed, changed } = compareProtections(base, head, nameOf);
  const changes = changed.map(({ before, after }) => ({
    change: { event: after.event, before: before.protection, after: after.protection },
    now: after,
  }));
  return {
    events: {
      added: added.map(nameOf),
      removed: removed.map(nameOf),
      changed: changes.map(({ change }) => change),
    },
    lostGuards: changes
      .filter(({ change }) => isLoss(change))
      .map(({ change, now }) => ({ ...change, ...locationOf(now) })),
  };
}

function isLoss({ before, after }: ProtectionChange): boolean {
  return before !== "unknown" && after !== "unknown" && STRENGTH[after] < STRENGTH[before];
}
