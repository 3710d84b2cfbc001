import { PROTECTIONS, type Protection } from "../endpoints/protection";
import { count } from "./summary";

/** As in "4 events. Protection: 3 guarded, 1 none." */
export function protectionTally(endpoints: { protection: Protection }[], noun: string): string {
  const counts = PROTECTIONS.flatMap((protection) => {
    const { length } = endpoints.filter((endpoint) => endpoint.protection === protection);
    return length > 0 ? `${length} ${protection}` : [];
  });
  return `${count(endpoints.length, noun)}${counts.length > 0 ? ". Protection: " : ""}${counts.join(", ")}.`;
}
