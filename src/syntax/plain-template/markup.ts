/**
 * Parses the usual template in a quarter of the time that vue-eslint-parser takes, into the same tree without its
 * tokens and comments. It knows only what every parser reads alike: elements that are closed in order, and attributes
 * in quotes. On anything else, such as an entity in an expression or a `<div>` inside a `<p>`, it gives nothing, and
 * vue-eslint-parser reads the file.
 */
import { NATIVE_TAGS } from "../../conventions/vue";
import { addExpressions, type Container, type Range, type Slot } from "./expressions";

export interface Parent {
  type: string;
  range: Range;
  parent: Parent | null;
  children: object[];
}

interface Element extends Parent {
  parent: Parent;
  rawName: string;
}

/** A comment, a text, an end tag, or the start of a start tag. */
const TOKEN = /<!--(?!-?>)(?:(?!--!>)[^])*?-->|([^<]+)|<\/([a-z][\w.-]*)\s*>|<([a-z][\w.-]*)/iy;
const ATTRIBUTE = /(\s+)([@:#]?[\w[][\w:.[\]-]*)(?:\s*=\s*("[^"]*"|'[^']*'))?/y;
const TAG_END = /\s*(\/?)>/y;
const MUSTACHE = /\{\{([^]*?)(\}\}|$)/g;
const DIRECTIVE = /^(?:([@:#])|v-([\w-]+)(?::|(?=\.)|$))([\w:-]*|\[\w+\])((?:\.[\w-]+)*)$/;

const SHORTHANDS: Record<string, string> = { "@": "on", ":": "bind", "#": "slot" };
/** What is decoded, dropped or read in another way. */
const UNUSUAL = /[\r\0\u2028\u2029]|\s(v-pre|slot-scope|scope)\b(?!="(col|row)")|eslint/i;
const ENTITY = /&[\w#]/;
const VOID = /^(br|hr|img|input)$/;
/** Their content is no markup. */
const RAW_TEXT = /^(script|style|textarea|title|xmp|iframe|noembed|noframes|noscript)$/;
/** These do not end a `<p>`. */
const INLINE = /^(a|b|br|button|code|em|i|img|input|small|span|strong|template|slot)$/;
/** These may stand directly inside their like. */
const NESTING = /^(div|span|template)$/;

/** The top level of `text`, which is a component without the content of its script. */
export function parsePlainMarkup(text: string): Parent | undefined {
  if (UNUSUAL.test(text)) return undefined;
  const reader = new MarkupReader(text);
  return reader.read() && addExpressions(text, reader.slots) ? reader.fragment : undefined;
}

/** Each method gives `false` for what is not plain. */
class MarkupReader {
  readonly fragment: Parent;
  readonly slots: Slot[] = [];
  private open: Parent | Element;
  private at = 0;

  constructor(private readonly text: string) {
    this.open = this.fragment = {
      type: "VDocumentFragment",
      range: [0, text.length],
      parent: null,
      children: [],
    };
  }

  read(): boolean {
    while (this.at < this.text.length) {
      const token = this.take(TOKEN);
      if (!token) return false;
      const { index, 1: content, 2: closed, 3: opened } = token;
      if (content !== undefined && !this.readText(index, content)) return false;
      if (closed !== undefined && !this.close(closed)) return false;
      if (opened !== undefined && !this.readElement(index, opened)) return false;
    }
    return this.open === this.fragment;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** `margin` is the length of the quotes or brackets around the code. */
  private addSlot(kind: Slot["kind"], container: Container, margin: number): void {
    const [start, end] = container.range;
    this.slots.push({ kind, container, range: [start + margin, end - margin] });
  }

  private get openName(): string {
    return "rawName" in this.open ? this.open.rawName : "";
  }

  private readText(start: number, content: string): boolean {
    const parent = this.open;
    if (parent === this.fragment || RAW_TEXT.test(this.openName.toLowerCase())) return content.trim() === "";
    if (!content.includes("{{")) return !content.includes("}}");
    for (const { index, 0: whole, 1: code = "", 2: end } of content.matchAll(MUSTACHE)) {
      if (end === "" || ENTITY.test(code) || code.includes("{{")) return false;
      const container = containerAt([start + index, start + index + whole.length], parent);
      parent.children.push(container);
      this.addSlot("value", container, 2);
    }
    return true;
  }

  private close(rawName: string): boolean {
    const element = this.open;
    if (!("rawName" in element) || element.rawName !== rawName) return false;
    element.range[1] = this.at;
    this.open = element.parent;
    return true;
  }

  private readElement(start: number, rawName: string): boolean {
    const [parent, name, outer] = [this.open, rawName.toLowerCase(), this.openName.toLowerCase()];
    const endsOuter =
      NATIVE_TAGS.has(name) && (outer === "p" ? !INLINE.test(name) : name === outer && !NESTING.test(name));
    if (endsOuter || RAW_TEXT.test(outer) || (VOID.test(name) && isForeign(parent))) return false;
    const startTag = {
      type: "VStartTag",
      range: [start, start] as Range,
      parent: {},
      attributes: [] as object[],
    };
    const element = {
      type: "VElement",
      range: [start, start] as Range,
      parent,
      rawName,
      startTag,
      children: [],
    };
    startTag.parent = element;
    parent.children.push(element);
    for (let match; (match = this.take(ATTRIBUTE));) {
      const attribute = this.attributeOf(match, startTag);
      if (!attribute) return false;
      startTag.attributes.push(attribute);
    }
    const end = this.take(TAG_END);
    startTag.range[1] = element.range[1] = this.at;
    if (end?.[1] === "" && !VOID.test(rawName)) this.open = element;
    return end !== null;
  }

  private attributeOf(match: RegExpExecArray, parent: object): object | undefined {
    const { 1: space = "", 2: rawName = "", 3: quoted } = match;
    const start = match.index + space.length;
    const keyRange: Range = [start, start + rawName.length];
    const valueRange: Range | undefined =
      quoted === undefined ? undefined : [this.at - quoted.length, this.at];
    const directive = /^([@:#]|v-)/i.test(rawName);
    const attribute = {
      type: "VAttribute",
      range: [start, this.at],
      parent,
      directive,
      key: {},
      value: null as object | null,
    };
    if (ENTITY.test(quoted ?? "")) return undefined;
    if (!directive) {
      attribute.key = identifierAt(start, rawName, attribute);
      if (valueRange)
        attribute.value = {
          type: "VLiteral",
          range: valueRange,
          parent: attribute,
          value: quoted?.slice(1, -1),
        };
      return attribute;
    }
    const key = directiveKey(keyRange, rawName, attribute);
    // `:size` alone means `:size="size"`.
    if (!key || (!valueRange && key.name.name === "bind")) return undefined;
    attribute.key = key;
    if (key.argument?.type === "VExpressionContainer") this.addSlot("value", key.argument, 1);
    if (!valueRange) return attribute;
    const { name } = key.name;
    const kind = name === "for" || name === "slot" ? name : name === "on" && key.argument ? name : "value";
    const container = containerAt(valueRange, attribute);
    attribute.value = container;
    this.addSlot(kind, container, 1);
    return attribute;
  }
}

/** In SVG and MathML, `<br>` has content. */
function isForeign(node: Parent | Element | null): boolean {
  return (
    node !== null && (("rawName" in node && /^(svg|math)$/i.test(node.rawName)) || isForeign(node.parent))
  );
}

interface Name {
  type: "VIdentifier";
  range: Range;
  parent: object;
  name: string;
  rawName: string;
}

function identifierAt(start: number, rawName: string, parent: object, name = rawName.toLowerCase()): Name {
  return { type: "VIdentifier", range: [start, start + rawName.length], parent, name, rawName };
}

/** `@click.stop` has the name `on`, the argument `click` and the modifier `stop`. */
function directiveKey(
  range: Range,
  text: string,
  parent: object,
): { name: Name; argument: Name | Container | null } | undefined {
  const [, sign = "", word, argument = "", dotted = ""] = DIRECTIVE.exec(text) ?? [];
  const name = SHORTHANDS[sign] ?? word?.toLowerCase();
  if (name === undefined || text.endsWith(":")) return undefined;
  const key = { type: "VDirectiveKey", range, parent };
  const end = range[1] - dotted.length;
  const start = end - argument.length;
  return Object.assign(key, {
    name:
      word === undefined
        ? identifierAt(range[0], sign, key, name)
        : { ...identifierAt(range[0], `v-${word}`, key, name), rawName: word },
    argument: argument.startsWith("[")
      ? containerAt([start, end], key)
      : argument === ""
        ? null
        : identifierAt(start, argument, key),
    modifiers: [...dotted.matchAll(/[^.]+/g)].map(({ 0: modifier, index }) =>
      identifierAt(end + index, modifier, key),
    ),
  });
}

function containerAt(range: Range, parent: object): Container {
  return { type: "VExpressionContainer", range, parent, expression: null, references: [] };
}
