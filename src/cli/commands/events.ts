import { listEvents, type EventInventory, type SocketEvent } from "../../endpoints/events/inventory";
import { eventsText } from "../../reporters/events-text";
import { json } from "../../reporters/json";
import { EXIT, type Invocation } from "../invocation";

export function run(invocation: Invocation, { unguarded = false }: { unguarded?: boolean }): number {
  const isListed = ({ checks, exposed }: SocketEvent): boolean =>
    !unguarded || checks.length === 0 || exposed;
  const render = invocation.choose<(inventory: EventInventory) => string>({
    text: (inventory) => eventsText(inventory, isListed, invocation.paint),
    json: (inventory) => json({ ...inventory, events: inventory.events.filter(isListed) }),
  });
  invocation.print(render(listEvents(invocation.open())));
  return EXIT.ok;
}
