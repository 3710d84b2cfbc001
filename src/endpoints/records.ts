// Which records of others does an endpoint let a client reach by id? It is walked for a stranger, who owns nothing.
// If that walk asks whether a field names something of theirs, as `data.userId === this.userId` does, it is walked
// again for one who fills that field honestly, and picks somebody else's record with another field.
import type { Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { runChain } from "../simulation/chain";
import { ANY_TABLE, RELATION, RowLog, type RowAccess, type Rows } from "../simulation/rows/log";
import { PASSES_ALL, type User } from "../simulation/user";
import { Walk } from "../simulation/walk";
import type { Functions } from "../project/functions";
import { uniqueBy } from "../workspace/collections";
import type { Endpoint } from "./endpoint";
import type { Tables } from "./tables";

/** Rows that a field of the request picks, whoever owns them. Plain JSON. */
export interface OpenAccess extends Pick<RowAccess, "action" | "table" | "file" | "line"> {
  /** Empty where the whole request is the key. */
  field: string;
}

/** The tables whose rows an endpoint keeps from a stranger. */
export interface GuardedTables {
  reads: string[];
  writes: string[];
}

interface Visit {
  walk: Walk;
  accesses: RowAccess[];
  loaded: Rows[];
}

/** What one endpoint lets `stranger` do with rows. Each method throws `Unreadable`. */
export class Records {
  private readonly first: Visit;

  constructor(
    private readonly functions: Functions,
    private readonly tables: Tables,
    private readonly endpoint: Endpoint,
    private readonly stranger: User,
  ) {
    this.first = this.visit(stranger);
  }

  /** Whether the stranger's way leads through one of the nodes that `nodesOf` gives for its file. */
  passes(nodesOf: (source: SourceFile) => Node[]): boolean {
    const { reached, sources } = this.first.walk;
    return [...sources].some((source) => nodesOf(source).some((node) => reached.has(node)));
  }

  open(): OpenAccess[] {
    const questions = this.first.walk.asked.flatMap(({ question }) =>
      question.kind === "other" ? (question.owns ?? []) : [],
    );
    const owned = [...new Set(questions)];
    const open = this.first.accesses.filter((access) => this.isOpen(access));
    if (owned.length === 0) return described(open);

    const honest: User = (question) =>
      question.kind === "other" && question.owns?.some((field) => owned.includes(field))
        ? true
        : this.stranger(question);
    const { accesses } = this.visit(honest, owned);
    // What is done to everybody's rows but one's own, such as counting a vote, is meant for strangers.
    const isMeantForOthers = (access: RowAccess): boolean =>
      !this.tables.isUsers(access.table) &&
      access.fields.every((field) => owned.includes(field)) &&
      !accesses.some(({ file, line }) => file === access.file && line === access.line);
    // Rows that are read beside one's own record are mostly a part of it.
    const ownsRecord = this.first.loaded.some(({ fields }) => fields.some((field) => owned.includes(field)));
    return described([
      ...open.filter((access) => !isMeantForOthers(access)),
      ...accesses.filter((access) => this.isOpen(access) && (access.action !== "reads" || !ownsRecord)),
    ]);
  }

  guarded(): GuardedTables {
    const { walk, accesses } = this.first;
    const isStopped = walk.asked.some(({ answer }) => answer === false);
    const all = isStopped ? this.visit(PASSES_ALL).accesses : accesses;
    const isGranted = ({ action, table }: RowAccess): boolean =>
      accesses.some(
        (other) =>
          other.table === table &&
          (other.action === "reads") === (action === "reads") &&
          !other.isLimited &&
          other.relation < RELATION.tested,
      );
    // A list of one's own rows keeps nobody from anything.
    const kept = all.filter(
      (access) => (!access.isLimited || access.fields.length > 0) && !isGranted(access),
    );
    const written = new Set(all.filter(({ action }) => action !== "reads").map(({ table }) => table));
    const tablesOf = (wanted: (access: RowAccess) => boolean): string[] => [
      ...new Set(kept.filter(wanted).map(({ table }) => table)),
    ];
    return {
      // Only the author may edit a notice and get it back, and yet all may read it.
      reads: written.size > 0 ? [] : tablesOf(({ action }) => action === "reads"),
      writes: tablesOf(({ action }) => action !== "reads"),
    };
  }

  private isOpen({ action, table, fields, isDirect, isLimited, relation }: RowAccess): boolean {
    if (fields.length === 0 || isLimited || relation > RELATION.none || table === "") return false;
    // The author of a loaded row is shown with it, and is not asked for.
    return action !== "reads" || (table !== ANY_TABLE && (isDirect || !this.tables.isUsers(table)));
  }

  private visit(user: User, owned?: string[]): Visit {
    const rows = new RowLog(this.tables, owned);
    const walk = new Walk(this.endpoint.source, user, { ...this.functions.setting, rows });
    runChain(walk, this.endpoint);
    return { walk, accesses: rows.accesses, loaded: rows.loaded };
  }
}

/** Changes come first. */
function described(accesses: RowAccess[]): OpenAccess[] {
  return uniqueBy(
    accesses.toSorted((a, b) => Number(a.action === "reads") - Number(b.action === "reads")),
    ({ action, table }) => `${action} ${table}`,
  ).map(({ action, table, fields: [field = ""], file, line }) => ({ action, table, field, file, line }));
}
