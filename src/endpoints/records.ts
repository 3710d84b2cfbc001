// Which records of others does an endpoint let a client reach by id? It is walked for a stranger, who owns nothing.
// If that walk asks whether a field names something of theirs, as `data.userId === this.userId` does, it is walked
// again for one who fills that field honestly, and picks somebody else's record with another field.
import type { Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { runChain } from "../simulation/chain";
import { ANY_TABLE, RowLog, type RowAccess } from "../simulation/rows/log";
import { ownedFieldsOf, PASSES_ALL, type User } from "../simulation/user";
import { Walk } from "../simulation/walk";
import type { Functions } from "../project/functions";
import { sortedUnique, uniqueBy } from "../workspace/collections";
import type { Endpoint } from "./endpoint";
import { settingOf } from "./handlers";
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
  /** The request picks those rows, so that the handler can serve as an example. */
  isById: boolean;
}

export const NONE_GUARDED: GuardedTables = { reads: [], writes: [], isById: false };

interface Visit extends Pick<RowLog, "accesses" | "loaded" | "isIncomplete"> {
  walk: Walk;
}

/** What one endpoint lets `stranger` do with rows. Each method throws `Unreadable`. */
export class Records {
  /** Whether all that the walks used of the endpoint's own file shows in the text of its handler and of what that names. */
  isSelfContained = true;
  private readonly first: Visit;
  /** The walk of one who owns what the stranger was asked about. */
  private passing: Visit | undefined;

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
    return [...sources].some(
      (source) => source.checkCalls.length > 0 && nodesOf(source).some((node) => reached.has(node)),
    );
  }

  hasCheck(): boolean {
    return this.first.walk.asked.length > 0;
  }

  open(): OpenAccess[] {
    const { walk, accesses, loaded } = this.first;
    const owned = sortedUnique(walk.asked.flatMap(({ question }) => ownedFieldsOf(question)));
    const open = accesses.filter((access) => this.isOpen(access));
    if (owned.length === 0) return described(open);

    const isOwned = (field: string): boolean => owned.includes(field);
    const honest = this.visit(
      (question) => ownedFieldsOf(question).some(isOwned) || this.stranger(question),
      owned,
    );
    this.passing = honest;
    // What is done to everybody's rows but one's own, such as counting a vote, is meant for strangers.
    const isMeantForOthers = ({ table, fields, file, line }: RowAccess): boolean =>
      !this.tables.isUsers(table) &&
      fields.every(isOwned) &&
      !honest.accesses.some((access) => access.file === file && access.line === line);
    // Rows that are read beside one's own record are mostly a part of it.
    const ownsRecord = loaded.some(({ fields }) => fields.some(isOwned));
    return described([
      ...open.filter((access) => !isMeantForOthers(access)),
      ...honest.accesses.filter(
        (access) => this.isOpen(access) && (access.action !== "reads" || !ownsRecord),
      ),
    ]);
  }

  guarded(): GuardedTables {
    const { walk, accesses, loaded, isIncomplete } = this.first;
    // Where the payload names the table, the handler says nothing about any one of them.
    if (isIncomplete || loaded.some(({ table }) => table === ANY_TABLE)) return NONE_GUARDED;
    const isStopped = walk.asked.some(({ answer }) => answer === false);
    const all = isStopped ? (this.passing ?? this.visit(PASSES_ALL)).accesses : accesses;
    const granted = accesses.filter(({ isLimited, isRelated }) => !isLimited && !isRelated);
    const keptFrom = (isWrite: boolean): string[] => {
      const tablesOf = (some: RowAccess[]): string[] =>
        sortedUnique(some.flatMap(({ action, table }) => (isWrite === (action !== "reads") ? table : [])));
      // A list of one's own rows keeps nobody from anything.
      const reached = tablesOf(all.filter(({ isLimited, fields }) => !isLimited || fields.length > 0));
      return reached.filter((table) => !tablesOf(granted).includes(table));
    };
    // Only the author may edit a notice and get it back, and yet all may read it.
    return {
      reads: all.some(({ action }) => action !== "reads") ? [] : keptFrom(false),
      writes: keptFrom(true),
      isById: all.some(({ fields }) => fields.length > 0),
    };
  }

  private isOpen({ action, table, fields, isDirect, isLimited, isRelated }: RowAccess): boolean {
    const { tables } = this;
    if (fields.length === 0 || isLimited || isRelated) return false;
    if (table === "" || tables.hasOwner(table) === false) return false;
    // The author of a loaded row is shown with it, and is not asked for.
    return (
      action !== "reads" ||
      (table !== ANY_TABLE && (isDirect || !tables.isUsers(table)) && !tables.isPublic(table))
    );
  }

  private visit(user: User, owned?: string[]): Visit {
    const rows = new RowLog(this.tables, owned);
    const walk = new Walk(this.endpoint.source, user, { ...settingOf(this.functions), rows });
    runChain(walk, this.endpoint);
    if (walk.hasReturnedHome || walk.unfollowed.length > 0) this.isSelfContained = false;
    return { walk, accesses: rows.accesses, loaded: rows.loaded, isIncomplete: rows.isIncomplete };
  }
}

/** Changes come first. */
function described(accesses: RowAccess[]): OpenAccess[] {
  return uniqueBy(
    accesses.toSorted((a, b) => Number(a.action === "reads") - Number(b.action === "reads")),
    ({ action, table }) => `${action} ${table}`,
  ).map(({ action, table, fields: [field = ""], file, line }) => ({ action, table, field, file, line }));
}
