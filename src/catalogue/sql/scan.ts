import { HOLE, primitive, type Cell, type Origin, type Primitive, type Unknown } from "../values";

/** A statement whose values are taken out: each stands in `shape` as its position in quotes. */
export interface Scanned {
  shape: string;
  text: string;
  values: Cell[];
}

/** The values for a placeholder such as `:name`, `?` or `$1`, nested as lists are. `undefined` leaves it alone. */
export type Substitute = (placeholder: string) => Substitution | undefined;
export type Substitution = Cell | Substitution[] | { kind: "array"; members: Substitution[] };

const TOKEN = new RegExp(
  [
    /--[^\n]*|\/\*[^]*?(?:\*\/|$)/, // comment
    /\b[eE]'(?:[^'\\]|\\[^]|'')*'|'(?:[^']|'')*'/, // string
    /\$(?<tag>[A-Za-z_]*)\$[^]*?\$\k<tag>\$/, // dollar-quoted string
    /"[^"]*"|::|\w+/, // whatever must not be taken for a placeholder
    /:[A-Za-z_]\w*|\?(?![|&])|\$\w+/, // placeholder
    new RegExp(`${HOLE}|;`),
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

/** Splits `sql` into statements. A stretch that is not known stands for the value `hole`. */
export function scan(sql: Primitive, hole: Unknown, substitute: Substitute): Scanned[] {
  const text = String(sql.value);
  const trace = tracer(sql);
  const statements: Scanned[] = [];
  let current: Scanned = { shape: "", text: "", values: [] };
  let start = 0;
  let position = 0;

  const place = (value: Substitution, isNested = false): string => {
    if (!Array.isArray(value)) {
      return value.kind === "array"
        ? `ARRAY[${place(value.members)}]`
        : `'${current.values.push(value) - 1}'`;
    }
    const list = value.map((item) => place(item, true)).join(", ");
    return isNested ? `(${list})` : list;
  };
  const close = (end: number): void => {
    if (current.shape.trim() !== "") statements.push({ ...current, text: text.slice(start, end) });
    current = { shape: "", text: "", values: [] };
    start = end + 1;
  };
  const shapeOf = (token: string, index: number): string => {
    if (/^(--|\/\*)/.test(token)) return " ";
    const content = stringContent(token);
    if (token === HOLE || content?.includes(HOLE)) return place(hole);
    if (content !== undefined) return place(primitive(content, trace(index + 1, content)));
    const substitution = /^(:\w|\?|\$)/.test(token) ? substitute(token) : undefined;
    return substitution ? place(substitution) : token;
  };

  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    current.shape += text.slice(position, index);
    position = index + token.length;
    if (token === ";") close(index);
    else current.shape += shapeOf(token, index);
  }
  current.shape += text.slice(position);
  close(text.length);
  return statements;
}

function stringContent(token: string): string | undefined {
  if (token.startsWith("'")) return token.slice(1, -1).replaceAll("''", "'");
  if (/^[eE]'/.test(token)) {
    const escapes: Record<string, string> = { n: "\n", t: "\t", r: "\r" };
    return token
      .slice(2, -1)
      .replace(/\\([^])|''/g, (_, escaped = "'") => escapes[escaped as string] ?? (escaped as string));
  }
  const delimiter = /^\$[A-Za-z_]*\$/.exec(token)?.[0];
  return delimiter && token.slice(delimiter.length, -delimiter.length);
}

/** Finds where each string inside `sql` was written. Ask in the order of the text. */
function tracer(sql: Primitive): (offset: number, content: string) => Origin | undefined {
  const pending = [sql];
  const seen = new Map<unknown, Map<string, number>>();
  let start = 0;
  return (offset, content) => {
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      const text = String(piece.value);
      if (start + text.length <= offset) start += text.length;
      else if (piece.pieces) pending.push(...piece.pieces.toReversed());
      else {
        pending.push(piece);
        if (text === content) return piece.origin;
        const node = (piece.origin ?? sql.origin)?.node;
        const counts = seen.get(node) ?? new Map<string, number>();
        const occurrence = counts.get(content) ?? 0;
        seen.set(node, counts.set(content, occurrence + 1));
        return node && { node, excerpt: { text: content, occurrence } };
      }
    }
    return sql.origin;
  };
}
