import type { RuleName } from "../workspace/config";
import type { Place } from "../workspace/place";
import type { Note } from "../workspace/sources";
import type { Held } from "./identity/holders";

export type Severity = "error" | "warning";

export interface Location {
  file: string;
  line: number;
}

export interface Finding extends Place, Held {
  rule: RuleName;
  severity: Severity;
  message: string;
  /** What it is about. With the rule, the file and the holder, its identity. */
  subject: string;
  /** Distinct within a report, and the same when code moves. */
  fingerprint: string;
  /** Its line, or the part of a long line that starts at `column`. */
  source: { text: string; column: number };
}

export type Draft = Omit<Finding, "fingerprint" | "source">;

export interface ReferenceEntry extends Location {
  /** Set where the code builds the name at run time. */
  pattern?: string;
  /** The checks that the name reaches. */
  checkedAt: Location[];
}

export interface RightEntry {
  name: string;
  description: string;
  /** Explicit grants only. */
  roles: string[];
  /** With the admin role, which needs no grant, and with every role where the base role has one. */
  heldBy: string[];
  declaredAt: Location & { migration: string };
  grants: (Location & { role: string; migration: string })[];
  references: ReferenceEntry[];
}

export interface PageEntry {
  path: string;
  right: string;
  adminOnly: boolean;
  declaredAt: Location;
}

export interface BaselineEntry {
  rule: string;
  file: string;
  subject: string;
  holder?: string;
  count: number;
}

/** The result of an audit. Plain JSON, and the output of `--format json`. */
export interface AuditReport {
  schemaVersion: 1;
  complete: boolean;
  /** Why the catalogue is incomplete, and which rules may miss a finding for that. */
  gaps: (Location & { reason: string; limits: RuleName[] })[];
  /** What else was not read, or was assumed. */
  notes: Note[];
  /** The role that holds every right without a grant. */
  adminRole: string | null;
  /** The role that every account has beside its own. */
  baseRole: string | null;
  roles: string[];
  rights: RightEntry[];
  pages: PageEntry[];
  /** Checks of a right that cannot be known from source. */
  unknownReferences: (Location & { code: string })[];
  findings: Finding[];
  /** How many findings `eslint-disable` comments hide. */
  suppressed: number;
  /** How many findings `--quiet`, `--rule` and file arguments leave out, where one is given. */
  filtered?: number;
  read: { migrations: number; seeders: number; sources: number; relevant: number };
  baseline?: { file: string; known: number; stale: BaselineEntry[] };
}

export function locationOf({ file, line }: Location): Location {
  return { file, line };
}
