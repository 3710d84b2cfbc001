import { matchesPattern } from "./pattern";

const PLACEHOLDER = /<[^>]*>/g;
const PART = /^[A-Za-z][\w-]*$/;
const OPEN_END = "...";
/** CARE's style. In it, `_` and `-` are letters, and the case of a placeholder means nothing. */
const DOTTED = /^[\w-]+(\.([\w-]+|<[\w-]+>))*$/;

/** One form of a schema, such as `backend.socket.<socket>...`, `<thing>:<action>` or `<ACTION>_<THING>`. */
export class Form {
  readonly parts: string[];
  /** The one after each part but the last. */
  private readonly separators: string[];
  private readonly splitter: RegExp;
  private readonly allowsMore: boolean;
  private readonly mindsCase: boolean;

  constructor(text: string) {
    this.allowsMore = text.endsWith(OPEN_END);
    const body = this.allowsMore ? text.slice(0, -OPEN_END.length) : text;
    const fixed = body.replace(PLACEHOLDER, "");
    const isDotted = DOTTED.test(body);
    this.separators = fixed.match(/[.:/ ]/g) ?? (isDotted ? [] : (fixed.match(/[_-]/g) ?? []));
    const characters = `[${this.separators.join("").replaceAll("-", "\\-") || "."}]`;
    this.splitter = new RegExp(characters, "g");
    this.parts = body.split(new RegExp(`${characters}(?![^<]*>)`));
    this.mindsCase = !isDotted;
  }

  /** Whether `name` starts as this form does. */
  isMeantBy(name: string): boolean {
    const [first = ""] = this.parts;
    return !isFixed(first) || first === this.firstPartOf(name);
  }

  firstPartOf(name: string): string {
    return name.split(this.splitter, 1)[0] ?? "";
  }

  /** What keeps `name` from having this form. */
  violation(name: string): string | undefined {
    const parts = name.split(this.splitter);
    for (const [index, part] of parts.entries()) {
      const flaw = this.flawOf(part, index);
      if (flaw !== undefined) return `part ${index + 1}${flaw}.`;
    }
    const wanted = this.parts.length;
    if (parts.length < wanted || (parts.length > wanted && !this.allowsMore)) {
      const count = `${parts.length} ${parts.length === 1 ? "part" : "parts"}`;
      return `it has ${count}, not ${this.allowsMore ? "at least" : "exactly"} ${wanted}.`;
    }
    const separators = name.match(this.splitter) ?? [];
    const wrong = separators.findIndex((separator, index) => separator !== this.separatorAfter(index));
    return wrong < 0
      ? undefined
      : `part ${wrong + 1} is followed by "${separators[wrong] ?? ""}", not "${this.separatorAfter(wrong)}".`;
  }

  /** The parts of a name that may be written with other separators. */
  looseParts(name: string): string[] {
    return name.split(this.separators.some((separator) => /[_ -]/.test(separator)) ? /[./:_ -]+/ : /[./:]+/);
  }

  /** `parts` with this form's separators and letter case. */
  join(parts: string[]): string {
    return parts
      .map(
        (part, index) =>
          (index > 0 ? this.separatorAfter(index - 1) : "") +
          (this.isUpperCase(index) ? part.toUpperCase() : part),
      )
      .join("");
  }

  private flawOf(part: string, index: number): string | undefined {
    const expected = this.parts[index];
    if (part === "") return " is empty";
    if (expected !== undefined && !matchesPattern(expected.split(PLACEHOLDER), part))
      return ` is "${part}", not "${expected}"`;
    if (!PART.test(part))
      return `, "${part}", must start with a letter and go on with letters, digits, _ or -`;
    return this.isUpperCase(index) && /[a-z]/.test(part) ? `, "${part}", must be in upper case` : undefined;
  }

  /** Further parts are like the last one. */
  private isUpperCase(index: number): boolean {
    return this.mindsCase && /^<[^a-z]*>$/.test(this.parts[index] ?? this.parts.at(-1) ?? "");
  }

  private separatorAfter(index: number): string {
    return this.separators[index] ?? this.separators.at(-1) ?? ".";
  }
}

export function isFixed(part: string): boolean {
  return !part.includes("<");
}

/** The narrowest form without fixed words that all of `names` have, if they have one. */
export function commonForm(names: string[]): string | undefined {
  if (names.length === 0) return undefined;
  const isUpperCase = names.every((name) => !/[a-z]/.test(name));
  const separator = [":", ".", "/", "_", "-"].find((candidate) =>
    names.every((name) => name.includes(candidate)),
  );
  const counts = names.map((name) => (separator === undefined ? 1 : name.split(separator).length));
  const least = counts.reduce((a, b) => Math.min(a, b), Infinity);
  const parts = Array.from({ length: least }, () => (isUpperCase ? "<WORD>" : "<word>"));
  const text = parts.join(separator) + (counts.some((count) => count > least) ? OPEN_END : "");
  const form = new Form(text);
  return names.every((name) => form.violation(name) === undefined) ? text : undefined;
}
