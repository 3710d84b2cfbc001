import type { Unknown } from "../values";
import type { Cells, Row, Writer } from "./table";

/** PostgreSQL's codes for the errors that migrations look for. */
export const CODES = {
  null: "23502",
  "no-parent": "23503",
  "still-referenced": "23503",
  duplicate: "23505",
  "no-table": "42P01",
  "table-exists": "42P07",
  "no-column": "42703",
  "column-exists": "42701",
  "no-object": "42704",
  "object-exists": "42710",
  "many-rows": "21000",
  aborted: "25P02",
  other: undefined,
};

/** Something that the database refuses. */
export interface Violation {
  kind: keyof typeof CODES;
  /** In the words of the database, for tables and columns that have no better explanation. */
  detail: string;
  writer: Writer;
  /** Its statement names no watched table. */
  isUnwatched: boolean;
  /** The migration catches it, but its transaction is aborted all the same. */
  isCaught?: boolean;
  table?: string;
  column?: string | undefined;
  cells?: Cells;
  /** The row that it clashes with. */
  obstacle?: { table: string; row: Row };
}

export type Breach = Omit<Violation, "writer" | "isUnwatched">;

/** A statement fails. Without violations it is only supposed to, to see what would follow. */
export class Refusal extends Error {
  constructor(readonly violations: Violation[]) {
    super(violations[0]?.detail);
  }
}

/** A statement is beyond what is modelled. */
export class Unsupported extends Error {
  constructor(readonly why: string | Unknown) {
    super();
  }
}
