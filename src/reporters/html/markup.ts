import { printable } from "../terminal";

/** HTML that is safe to emit. Any other value that goes into a template is text. */
export class Markup {
  constructor(readonly source: string) {}
}

type Value = Markup | string | number | Value[];

export function markup(parts: TemplateStringsArray, ...values: Value[]): Markup {
  return new Markup(parts.map((part, index) => part + render(values[index] ?? "")).join(""));
}

function render(value: Value): string {
  if (value instanceof Markup) return value.source;
  if (Array.isArray(value)) return value.map(render).join("");
  return printable(String(value)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
