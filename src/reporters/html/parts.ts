import type { Location } from "../../audit/types";
import { formatPlace } from "../../workspace/place";
import { markup, type Markup } from "./markup";

const FITTING_ROLES = 7;
const FITTING_CHARACTERS = 45;

/** A row of a list that the page's script filters. A control matches it where its value is one of `tags`. */
export function filterable(text: string[], tags: string[]): Markup {
  return markup`data-text="${text.join(" ").toLowerCase()}" data-tags="${tags.join(" ")}"`;
}

/** The controls of a section: a search field, then `selects`. */
export function controls(name: string, placeholder: string, selects: Markup[]): Markup {
  return markup`<div class="controls" role="search" aria-label="${name}">
<label>Search <input type="search" placeholder="${placeholder}"></label>
${selects}<span class="muted" role="status"></span>
</div>`;
}

export function select(label: string, any: string, options: [tag: string, text: string][]): Markup {
  const choices = options.map(([tag, text]) => markup`<option value="${tag}">${text}</option>`);
  return markup`<label>${label} <select><option value="">${any}</option>${choices}</select></label>\n`;
}

/** A table with a column for each role. */
export function roleGrid(subject: string, roles: string[], rows: Markup[]): Markup {
  // A table that scrolls sideways cannot keep its header in view, so only a wide one does.
  const isWide = roles.length > FITTING_ROLES || roles.join("").length > FITTING_CHARACTERS;
  return markup`<div class="${isWide ? "wide" : ""}"><table>
<thead><tr><th scope="col">${subject}</th>${roles.map((role) => markup`<th scope="col"><span>${role}</span></th>`)}</tr></thead>
<tbody>
${rows}</tbody>
</table></div>`;
}

/** A sign that a screen reader and a pointer get in words. */
export function sign(glyph: string, meaning: string, style: string): Markup {
  return markup`<span class="${style}" role="img" aria-label="${meaning}" title="${meaning}">${glyph}</span>`;
}

/** A name or a path, which a narrow screen may break between its parts. */
export function code(text: string): Markup {
  const parts = text.split(/(?<=\/)|(?<=\.)(?=\w{4}|\w+\.)/);
  return markup`<code>${parts.map((part, index) => (index > 0 ? markup`<wbr>${part}` : part))}</code>`;
}

export function place(location: Location): Markup {
  return code(formatPlace(location));
}

/** A message, with what it has in backticks as code. */
export function prose(text: string): Markup {
  return markup`${text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? code(part) : part))}`;
}

export function stack(items: Markup[], otherwise: string): Markup | string {
  return items.length > 0 ? markup`${items.map((item) => markup`<div>${item}</div>`)}` : otherwise;
}

export function titledList(title: string, items: Markup[]): Markup | string {
  return items.length > 0
    ? markup`<h3>${title}</h3><ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`
    : "";
}
