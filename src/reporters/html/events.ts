import type { EventInventory, SocketEvent } from "../../endpoints/events/inventory";
import { guardNote, serviceNote } from "../events-text";
import { markup, type Markup } from "./markup";
import { controls, filterable, place, roleGrid, select, sign, stack, titledList } from "./parts";

const SIGNS = {
  both: ["✓", "offered and served", "held"],
  hidden: ["!", "served, but not offered", "mismatch"],
  unemitted: ["·", "served, and nothing emits it", "muted"],
  own: ["◐", "served for own records only", "held"],
  refused: ["○", "offered, but refused", "muted"],
  unknown: ["?", "offered, and it is unknown whether it is served", "muted"],
} as const;

type Standing = keyof typeof SIGNS;

function standingOf({ offeredTo, servedTo, emits, access }: SocketEvent, role: string): Standing | undefined {
  if (access[role] === "own") return "own";
  const isServed = servedTo.includes(role);
  if (!offeredTo.includes(role)) return isServed ? (emits.length > 0 ? "hidden" : "unemitted") : undefined;
  if (access[role] === "unknown") return "unknown";
  return isServed ? "both" : "refused";
}

function signOf(standing: Standing): Markup {
  const [glyph, meaning, style] = SIGNS[standing];
  return sign(glyph, meaning, style);
}

export function eventsSection({ events, unread, unhandled, roles }: EventInventory): Markup {
  const kinds = select("Show", "all events", [
    ["exposed", "hidden, but served to all"],
    ["hidden", "served to a role that is not offered it"],
    ["unchecked", "without a check"],
    ["unemitted", "that nothing emits"],
  ]);
  const rows = events
    .toSorted((a, b) => Number(b.exposed) - Number(a.exposed))
    .map((event) => row(event, roles));
  const legend = (Object.keys(SIGNS) as Standing[])
    .filter((standing) => events.some((event) => roles.some((role) => standingOf(event, role) === standing)))
    .map(
      (standing) =>
        markup`<li><span aria-hidden="true">${signOf(standing)}</span> ${SIGNS[standing][1]}</li>`,
    );
  const orphans = unhandled.map((emit) => markup`<code>${emit.event}</code> in ${place(emit)}`);
  return markup`<p>The frontend <em>offers</em> an event to the roles that can reach its emit. The backend <em>serves</em> it to those that its handler does not refuse, either for anybody’s records or only for their own.</p>
${unread.map(({ file, reason }) => markup`<p class="warning">${file} was not read: ${reason}.</p>`)}
${controls("Events", "event or file", [kinds])}
<ul class="legend">${legend}</ul>
${roleGrid("Event", roles, rows)}
${titledList("Emitted, but without a handler", orphans)}`;
}

function row(event: SocketEvent, roles: string[]): Markup {
  const standings = roles.map((role) => standingOf(event, role));
  const tags = {
    exposed: event.exposed,
    hidden: standings.includes("hidden"),
    unchecked: event.protection === "none",
    unemitted: event.emits.length === 0,
  };
  const held = Object.entries(tags).flatMap(([tag, holds]) => (holds ? tag : []));
  return markup`<tr ${filterable([event.event, event.file], held)}><th scope="row"><details>
<summary><code>${event.event}</code> <span class="${event.exposed ? "mismatch" : "muted"}">protection: ${event.protection}</span></summary>
<dl>
<dt>Registered</dt><dd>${place(event)}</dd>
<dt>Checks</dt><dd>${guardNote(event)}</dd>
<dt>Roles</dt><dd>${serviceNote(event)}</dd>
<dt>Emitted</dt><dd>${stack(event.emits.map(place), "nowhere")}</dd>
</dl>
</details></th>${standings.map((standing) => markup`<td>${standing ? signOf(standing) : ""}</td>`)}</tr>
`;
}
