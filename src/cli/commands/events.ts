import { listEvents, type EventInventory } from "../../audit/events/events";
import { eventsText } from "../../reporters/events-text";
import { json } from "../../reporters/json";
import { EXIT, type Invocation } from "../invocation";

export function run(invocation: Invocation, { unguarded = false }: { unguarded?: boolean }): number {
  const render = invocation.choose<(inventory: EventInventory) => string>({
    text: (inventory) => eventsText(inventory, invocation.paint),
    json,
  });
  const { events, unread } = listEvents(invocation.open());
  invocation.print(
    render({ events: events.filter(({ checks }) => !unguarded || checks.length === 0), unread }),
  );
  return EXIT.ok;
}
