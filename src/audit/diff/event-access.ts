import { listEvents } from "../../endpoints/events/inventory";
import type { Access } from "../../endpoints/protection";
import type { Project } from "../../project/project";
import { groupBy, own, sortedUnique } from "../../workspace/collections";
import type { Change } from "../access";

type KnownAccess = Exclude<Access, "unknown">;

/** What an account with `role` gets from `event`. Where the event or the role does not exist, that is `refused`. */
export interface EventAccess {
  role: string;
  event: string;
  before: KnownAccess;
  after: KnownAccess;
}

export const LEAST_FIRST: KnownAccess[] = ["refused", "own", "partial", "full"];

/**
 * The events that each role gains and loses from `base` to `head`, by a change of code or of grants, sorted by event.
 * What is not known on one side is left out.
 */
export function compareEventAccess(base: Project, head: Project): Change<EventAccess> {
  const inventories = [listEvents(base), listEvents(head)];
  const [accessBefore, accessAfter] = [accessIn(base), accessIn(head)];
  const roles = sortedUnique(inventories.flatMap((inventory) => inventory.roles));
  const all = sortedUnique(inventories.flatMap(({ events }) => events.map(({ event }) => event))).flatMap(
    (event) =>
      roles.flatMap((role) => {
        const [before, after] = [accessBefore(event, role), accessAfter(event, role)];
        return before && after ? { role, event, before, after } : [];
      }),
  );
  const growth = ({ before, after }: EventAccess): number =>
    LEAST_FIRST.indexOf(after) - LEAST_FIRST.indexOf(before);
  return {
    added: all.filter((entry) => growth(entry) > 0),
    removed: all.filter((entry) => growth(entry) < 0),
  };
}

/** Every handler of an event runs, so the most generous one decides. */
function accessIn(project: Project): (event: string, role: string) => KnownAccess | undefined {
  const handlers = groupBy(listEvents(project).events, ({ event }) => event);
  return (event, role) => {
    const given = (handlers.get(event) ?? []).map(({ access }) => own(access, role));
    if (given.includes("unknown") && !given.includes("full")) return undefined;
    return LEAST_FIRST.findLast((access) => given.includes(access)) ?? "refused";
  };
}
