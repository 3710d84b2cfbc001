import type { SocketEvent } from "../../endpoints/events/inventory";
import type { Protection } from "../../endpoints/protection";
import { compareText } from "../../workspace/collections";
import type { Change } from "../access";
import { locationOf, type Location } from "../types";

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

export const STRENGTH: Record<Protection, number> = { none: 0, partial: 1, unknown: 2, guarded: 3 };

export function compareEvents(base: SocketEvent[], head: SocketEvent[]): EventDifference {
  const nameOf = ({ event }: SocketEvent): string => event;
  const [before, after] = [weakestByName(base, nameOf), weakestByName(head, nameOf)];
  const changes = [...after].flatMap(([event, now]) => {
    const { protection = now.protection } = before.get(event) ?? {};
    return protection === now.protection
      ? []
      : { change: { event, before: protection, after: now.protection }, now };
  });
  return {
    events: {
      added: [...after.keys()].filter((event) => !before.has(event)),
      removed: [...before.keys()].filter((event) => !after.has(event)),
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

/** Where several endpoints have one name, the weakest one decides. */
export function weakestByName<T extends { protection: Protection }>(
  endpoints: T[],
  nameOf: (endpoint: T) => string,
): Map<string, T> {
  const sorted = endpoints.toSorted(
    (a, b) => compareText(nameOf(a), nameOf(b)) || STRENGTH[b.protection] - STRENGTH[a.protection],
  );
  return new Map(sorted.map((endpoint) => [nameOf(endpoint), endpoint]));
}
