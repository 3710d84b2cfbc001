import type { Cells, Row, Writer } from "./table";

/** Something that PostgreSQL refuses. */
export interface Violation {
  kind: "duplicate" | "no-parent" | "still-referenced" | "null" | "other";
  /** In the words of the database, for tables and columns that have no better explanation. */
  detail: string;
  writer: Writer;
  table?: string;
  column?: string;
  cells?: Cells;
  /** The row that it clashes with. */
  obstacle?: { table: string; row: Row };
}

/** A statement fails. */
export class Refusal extends Error {
  constructor(readonly violations: Violation[]) {
    super(violations[0]?.detail);
  }
}

/** A statement is beyond what is modelled. */
export class Unsupported extends Error {}
