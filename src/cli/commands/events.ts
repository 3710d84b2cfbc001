import { missingChecks } from "../../audit/notes";
import { listEvents, type SocketEvent } from "../../endpoints/events/inventory";
import { eventsText, type EventListing } from "../../reporters/events-text";
import { json } from "../../reporters/json";
import { EXIT, type Invocation } from "../invocation";

export function run(invocation: Invocation, { unguarded = false }: { unguarded?: boolean }): number {
  const isListed = ({ checks, exposed }: SocketEvent): boolean =>
    !unguarded || checks.length === 0 || exposed;
  const render = invocation.choose<(inventory: EventListing) => string>({
    text: (inventory) => eventsText(inventory, isListed, invocation.paint),
    json: (inventory) => json({ ...inventory, events: inventory.events.filter(isListed) }),
  });
  const project = invocation.open();
  invocation.print(render({ ...listEvents(project), notes: missingChecks(project) }));
  return EXIT.ok;
}
