import type { Place } from "../workspace/place";

/** Where something comes from. */
export interface Source {
  /** The literal, which may be in a helper module or a JSON file. */
  place: Place;
  /** Where a rule can report it: for a JSON file, the place that loads it. */
  anchor: Place;
  migration: string;
}

export interface Role {
  name: string;
  /** Absent for a role that is assumed. */
  source?: Source | undefined;
}

export interface Right extends Source {
  name: string;
  description: string;
  /** Each literal that spells the name in its declaration and its grants. */
  spellings: Place[];
}

export interface Grant extends Source {
  role: string;
  right: string;
}

export interface Page extends Source {
  path: string;
  isAdminOnly: boolean;
  component: string | undefined;
}

/** A right that once existed. */
export interface Retired {
  name: string;
  migration: string;
  renamedTo?: string | undefined;
}

/** Something in a migration that PostgreSQL would refuse, or that silently fails. */
export interface Problem {
  place: Place;
  /** What it is about, in words that stay the same when code moves. */
  subject: string;
  message: string;
}

export type Subject = "roles" | "rights" | "grants" | "pages";

/**
 * What a gap can affect: all of a subject, or only the entries with these names. A page goes by its path, and a
 * grant by its right.
 */
export type GapScope = Partial<Record<Subject, "all" | string[]>>;

/** A reason why the catalogue is incomplete. */
export interface Gap {
  kind: "opaque" | "unreadable" | "throws";
  place: Place;
  reason: string;
  /** Without it, the gap can affect everything. */
  scope?: GapScope;
}

export interface Reference {
  column: string;
  parent: string;
  parentColumn: string;
}

/** What PostgreSQL would hold after every `up` has run. Plain JSON, sorted by name. */
export interface Catalogue {
  /** In the order in which they run, each with the other files that it reads, and why it certainly fails. */
  migrations: { file: string; uses: string[]; failure?: { place: Place; message: string } | undefined }[];
  /** The tables that migrations create, each with its columns. */
  createdTables: Record<string, string[]>;
  /** The foreign keys of each of those tables. */
  foreignKeys: Record<string, Reference[]>;
  /** What no migration makes, and is taken to exist: CARE's roles, and some of the four tables. */
  assumed: { roles: boolean; tables: string[] };
  roles: Role[];
  rights: Right[];
  grants: Grant[];
  pages: Page[];
  retired: Retired[];
  problems: Problem[];
  gaps: Gap[];
}
