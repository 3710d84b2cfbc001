import type { DataType } from "../tables/coerce";
import type { Database } from "../tables/database";
import { Unsupported, type Breach } from "../tables/refusal";
import type { Cells, Table } from "../tables/table";
import { UNKNOWN_TEXT, type Cell, type Unknown } from "../values";
import type { Parameter, Sql, Token } from "./tokens";

/** A part of a statement whose names and types are checked. It takes its rows from the sources' `current`. */
export interface Expression {
  /** Absent for a quoted value, NULL or a parameter, which take the type that their place asks for. */
  as: DataType | undefined;
  value: () => Cell;
  isConstant?: boolean;
  parameter?: Parameter | undefined;
  /** What a result calls it. */
  name?: string | undefined;
  column?: { source: Source; name: string };

  /** What must be one of some values for it to be true. This saves reading a whole table. */
  equalities?: [Expression, Expression[]][];
}

/** Makes `row` the one that expressions see of `source`, and computes with it. */
export function withRow<T>(source: Source, row: Source["current"], compute: () => T): T {
  source.current = row;
  return compute();
}

/** `rest` is set when there may be rows that are not listed. */
export interface Rows<Row> {
  rows: Row[];
  rest?: Unknown | undefined;
}

export interface Query {
  columns: Expression[];
  run: () => Rows<Cell[]>;
}

/** A table or a query, under the name that the statement gives it. */
export interface Source {
  alias: string;
  columns: ReadonlyMap<string, DataType>;
  /** It may have columns that are not listed. */
  isOpen: boolean;
  /** A source can use those with a lower number. */
  ordinal: number;
  current?: { cells: Cells } | undefined;
}

export interface Scope {
  sources: Source[];
  outer?: Scope | undefined;
  /** How often a column of `sources` was named outside an aggregate. */
  uses: number;
  /** What each aggregate runs over, and the values that it has had. */
  aggregates: { of: Expression; cells: Cell[] }[];
}

const RESERVED = new Set(
  `all and any array as asc between both case cast check collate column constraint create cross default desc distinct do
  else end except fetch for foreign from full grant group having ilike in inner intersect into is join lateral left like
  limit natural not null offset on only or order outer primary references returning right select set similar some table
  then to union unique using values when where window with`.split(/\s+/),
);
/** PostgreSQL cuts names to this length. */
export const NAME_LENGTH = 63;

/**
 * Goes through one statement. Whatever the caller does not expect is not modelled, so no clause can be overlooked,
 * as it can in the tree of a general parser. The libraries also read one dialect each, and are slow to start.
 */
export class Reader {
  at = 0;
  scope: Scope = { sources: [], uses: 0, aggregates: [] };
  sourceCount = 0;
  /** The queries that WITH has named. */
  named = new Map<string, Query>();
  /** The tables that the parts read so far write to. */
  readonly written = new Set<Table>();
  private failure: [string, Breach["kind"]] | undefined;

  constructor(
    readonly db: Database,
    readonly tokens: Sql,
  ) {}

  get next(): Token | undefined {
    return this.tokens[this.at];
  }

  /** Whether these words and signs come next. */
  sees(phrase: string, offset = 0): boolean {
    for (let at = this.at + offset, start = 0; start < phrase.length; at++) {
      const token = this.tokens[at];
      if ((token?.kind !== "word" && token?.kind !== "sign") || !phrase.startsWith(token.text, start))
        return false;
      start += token.text.length + 1;
      if ((phrase[start - 1] ?? " ") !== " ") return false;
    }
    return true;
  }

  /** Passes the first of `phrases` that comes next. */
  takes<T extends string>(...phrases: T[]): T | undefined {
    for (const phrase of phrases) {
      if (!this.sees(phrase)) continue;
      this.at += phrase.includes(" ") ? phrase.split(" ").length : 1;
      return phrase;
    }
    return undefined;
  }

  expect<T extends string>(...phrases: T[]): T {
    return this.takes(...phrases) ?? this.unsupported();
  }

  after(phrase: string): this {
    this.expect(phrase);
    return this;
  }

  seesName(): boolean {
    const { next } = this;
    if (next?.kind !== "word") return next?.kind === "name";
    return !RESERVED.has(next.text) && (next.text !== "user" || this.db.isMySql);
  }

  /** With `isLabel`, a keyword will do. */
  name(isLabel = false): string {
    const { next } = this;
    if (!next || !(this.seesName() || (isLabel && next.kind === "word")) || next.text.includes(UNKNOWN_TEXT))
      this.unsupported();
    this.at++;
    return (this.db.isMySql ? (next.spelling ?? next.text) : next.text).slice(0, NAME_LENGTH);
  }

  qualifiedName(): string {
    const first = this.name();
    if (!this.takes(".")) return first;
    if (this.db.isMySql) this.unsupported();
    return first === "public" ? this.name(true) : `${first}.${this.name(true)}`;
  }

  /** The name under which `columns` has `name`, since MySQL ignores its letter case. */
  columnIn(columns: ReadonlyMap<string, unknown>, name = this.name()): string {
    if (!this.db.isMySql || columns.has(name)) return name;
    return [...columns.keys()].find((known) => known.toLowerCase() === name.toLowerCase()) ?? name;
  }

  literal(): string | number {
    const cell = this.next?.cell;
    if (cell?.kind !== "primitive" || this.next?.parameter) this.unsupported();
    this.at++;
    return typeof cell.value === "number" ? cell.value : String(cell.value);
  }

  list<T>(read: () => T): T[] {
    const items = [read()];
    while (this.takes(",")) items.push(read());
    return items;
  }

  parenthesized<T>(read: () => T): T {
    this.expect("(");
    const inner = read();
    this.expect(")");
    return inner;
  }

  tuple<T>(read: () => T): T[] {
    return this.parenthesized(() => this.list(read));
  }

  /** `(a, b)`, if that comes next. */
  names(): string[] | undefined {
    return this.sees("(") ? this.tuple(() => this.name()) : undefined;
  }

  /** Goes to the first of `words` outside parentheses, or to the end of the query. Gives where it was. */
  skipTo(...words: string[]): number {
    const start = this.at;
    for (
      let depth = 0;
      this.next && (depth > 0 || ![")", ...words].some((word) => this.sees(word)));
      this.at++
    )
      depth += Number(this.sees("(")) - Number(this.sees(")"));
    this.db.spend(this.at - start);
    return start;
  }

  /** Reads the clause from `start` to `end`, which was skipped since it uses names from a later one. */
  revisit<T>(start: number, end: number, read: () => T): T {
    const { at } = this;
    this.at = start;
    const clause = read();
    if (this.at !== end) this.unsupported();
    this.at = at;
    return clause;
  }

  within<T>(read: (scope: Scope) => T): T {
    const outer = this.scope;
    const result = read((this.scope = { sources: [], uses: 0, aggregates: [], outer }));
    this.scope = outer;
    return result;
  }

  /** A mistake counts only if the whole statement is understood. */
  refuse(detail: string, kind: Breach["kind"] = "other"): void {
    this.failure ??= [detail, kind];
  }

  end(): void {
    if (this.next) this.unsupported();
    if (this.failure) this.db.fail(...this.failure);
  }

  unsupported(what?: string): never {
    const near = this.tokens.slice(this.at, this.at + 3).map(({ text, spelling = text }) => spelling);
    throw new Unsupported(
      `${what ?? `the SQL at "${near.join(" ").replace(/\s+/g, " ").slice(0, 40) || "the end"}"`} is not evaluated`,
    );
  }
}
