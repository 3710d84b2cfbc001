import { getOrCreate } from "../../workspace/collections";
import { LIMITS } from "../../workspace/limits";
import type { DataType } from "../tables/coerce";
import { UNKNOWN_TEXT, primitive, type Cell, type Origin, type Primitive, type Unknown } from "../values";

// SQL is a list of tokens, whether a migration has written it or Sequelize has. A value keeps the place where it was
// written, so that a finding can point at the name inside `INSERT … VALUES ('name')`.

/** A value that is sent apart from its statement. The server gives it the type of its first use. */
export interface Parameter {
  as?: DataType;
}

export interface Token {
  /** A `name` is quoted, and a `sign` is anything else. */
  kind: "word" | "name" | "sign" | "value";
  /** In lower case, for a word. */
  text: string;
  spelling?: string;
  cell?: Cell;
  parameter?: Parameter | undefined;
}

export type Sql = Token[];

export interface Lexing {
  isMySql?: boolean;
  /** What an unknown stretch of the text stands for. */
  hole?: Unknown | undefined;
  /** The SQL for a placeholder such as `:name`, `?` or `$1`. `undefined` leaves it alone. */
  substitute?: (placeholder: string) => Sql | undefined;
  /** Counts steps of the migration. */
  spend?: (steps: number) => void;
}

function syntax(comment: RegExp, quoted: RegExp, quotedName: RegExp): RegExp {
  const placeholder = /(?<![^\s(>,=[])(?::[A-Za-z_]\w*(?=[\s),;\]]|::|$)|\?(?![|&]))|\$\w+/;
  const word = /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/;
  const kinds = { comment, quoted, quotedName, placeholder, word, number: /\d+(?:\.\d+)?(?![\w.])/ };
  const groups = Object.entries(kinds).map(([kind, { source }]) => `(?<${kind}>${source})`);
  return new RegExp(`${groups.join("|")}|::|[<>!]=|<>|\\|\\||\\S`, "g");
}

const POSTGRES = syntax(
  /--[^\n]*|\/\*(?:(?!\/\*)[^]){0,9999}?\*\//,
  /[Ee]'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|'[^']*(?:''[^']*)*'|(?<tag>\$(?:[A-Za-z_]\w*)?\$)[^]*?\k<tag>/,
  /"[^"]*(?:""[^"]*)*"/,
);
const MYSQL = syntax(
  /(?:--\s|#)[^\n]*|\/\*(?!!)[^]{0,9999}?\*\//,
  /'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\[^]|"")[^"\\]*)*"/,
  /`[^`]*`/,
);
const OPENING = /['"`]|\/\*|\$(?:[A-Za-z_]\w*)?\$/y;
/** How many characters a search for the end of a quote or comment passes in the time of one step. */
const SEARCHED_PER_STEP = 100;
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r", "\\": "\\", "'": "'", '"': '"' };

export function value(cell: Cell, parameter?: Parameter): Sql {
  return [{ kind: "value", text: "", cell, parameter }];
}

export function name(text: string): Sql {
  return [{ kind: "name", text }];
}

export function lex(source: Primitive, { isMySql = false, hole, substitute, spend }: Lexing = {}): Sql {
  const trace = tracer(source);
  const tokens: Sql = [];
  for (const match of String(source.value).matchAll(isMySql ? MYSQL : POSTGRES)) {
    const [text] = match;
    const { comment, quoted, tag, quotedName, placeholder, word, number } = match.groups ?? {};
    OPENING.lastIndex = match.index;
    const isUnclosed = !(comment ?? quoted ?? quotedName) && OPENING.test(match.input);
    if (isUnclosed) spend?.((match.input.length - match.index) / SEARCHED_PER_STEP);
    // Past the limit nothing is evaluated, and the names are enough to tell what may have changed.
    const isKept = tokens.length < LIMITS.sqlTokens || (word ?? quotedName ?? text === ";");
    if (comment || !isKept) continue;
    const content = tag ? text.slice(tag.length, -tag.length) : quoted && contentOf(quoted, isMySql);
    const substituted = placeholder ? substitute?.(placeholder) : undefined;
    if (substituted) for (const token of substituted) tokens.push(token);
    else if (hole && (text === UNKNOWN_TEXT || content?.includes(UNKNOWN_TEXT)))
      tokens.push({ kind: "value", text: content ?? UNKNOWN_TEXT, cell: hole });
    else if (content !== undefined)
      tokens.push({
        kind: "value",
        text: content,
        cell: primitive(content, trace(match.index + 1, content)),
      });
    else if (number) tokens.push(...value(primitive(Number(number))));
    else if (quotedName) tokens.push(...name(text.slice(1, -1).replaceAll('""', '"')));
    else tokens.push({ kind: word ? "word" : "sign", text: text.toLowerCase(), spelling: text });
  }
  return tokens;
}

/** `undefined` where it has an escape that is not modelled. */
function contentOf(quoted: string, isMySql: boolean): string | undefined {
  const quote = quoted.slice(-1);
  const inner = quoted.slice(quoted.indexOf(quote) + 1, -1);
  if (!isMySql && quoted.startsWith("'")) return inner.replaceAll("''", "'");
  if (inner.replace(/\\[ntr\\'"]/g, "").includes("\\")) return undefined;
  return inner.replace(
    new RegExp(`\\\\(.)|${quote}{2}`, "g"),
    (_, escaped: string) => ESCAPES[escaped] ?? quote,
  );
}

const fixedParts = new Map<string, Sql>();

/** Builds a statement. A part that is a string is SQL of our own, and one that is absent or false adds nothing. */
export function sql(fixed: TemplateStringsArray, ...parts: (Sql | string | false | undefined)[]): Sql {
  const tokens: Sql = [];
  const add = (part: Sql | string | false | undefined): void => {
    const given = typeof part === "string" ? getOrCreate(fixedParts, part, () => lex(primitive(part))) : part;
    if (given) for (const token of given) tokens.push(token);
  };
  fixed.forEach((text, index) => {
    add(text);
    add(parts[index]);
  });
  return tokens;
}

/** Leaves out the parts that are empty. */
export function joined(parts: Sql[], separator = ","): Sql {
  const [between, tokens]: [Sql, Sql] = [sql`${separator}`, []];
  for (const part of parts) {
    if (part.length > 0 && tokens.length > 0) tokens.push(...between);
    for (const token of part) tokens.push(token);
  }
  return tokens;
}

export function statementsOf(tokens: Sql): Sql[] {
  const statements: Sql[] = [[]];
  for (const token of tokens) {
    if (token.kind === "sign" && token.text === ";") statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements.filter((statement) => statement.length > 0);
}

/** Finds where each string inside `source` was written. Ask in the order of the text. */
function tracer(source: Primitive): (offset: number, content: string) => Origin | undefined {
  const pending = [source];
  const seen = new Map<unknown, Map<string, number>>();
  let start = 0;
  return (offset, content) => {
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      const text = String(piece.value);
      if (start + text.length <= offset) start += text.length;
      else if (piece.pieces) for (const part of piece.pieces.toReversed()) pending.push(part);
      else {
        pending.push(piece);
        if (text === content) return piece.origin;
        const node = (piece.origin ?? source.origin)?.node;
        const counts = seen.get(node) ?? new Map<string, number>();
        const occurrence = counts.get(content) ?? 0;
        seen.set(node, counts.set(content, occurrence + 1));
        return node && { node, excerpt: { text: content, occurrence } };
      }
    }
    return source.origin;
  };
}
