export { listEvents, type EventInventory, type SocketEvent } from "../../events/inventory";
