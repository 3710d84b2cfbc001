import type { Statement } from "pgsql-ast-parser";
import type { Database } from "../tables/database";
import type { Table } from "../tables/table";
import { Refusal, Unsupported } from "../tables/violation";
import { HOLE, type Unknown } from "../values";
import { alterTable } from "./alter";
import { createIndex, createTable, drop, truncate } from "./define";
import { tableName, type Frame, type Relation } from "./frame";
import { isModification, targetOf } from "./modify";
import { parseStatement } from "./parse";
import type { Scanned } from "./scan";
import { query } from "./query";

const NOTHING: Relation = { columns: [], rows: [] };

/** Statements that change neither rows nor constraints. */
const HARMLESS =
  /^\s*(comment|grant|revoke|analyze|vacuum|set|show|lock|begin|start|commit|end|reindex|(create|alter|drop)\s+(extension|type|view)|create\s+(schema|index))\b/i;
const READS = /^[\s(]*(select|with|values)\b(?![^]*\b(insert|update|delete|merge)\b)/i;
const WRITE_TARGET =
  /^\s*(?:insert\s+into|update|delete\s+from|merge\s+into|alter\s+table(?:\s+if\s+exists)?|create\s+table(?:\s+if\s+not\s+exists)?)\s+(?:only\s+)?(?:"?public"?\.)?(?:"([^"]+)"|(\w+))/i;

/** Runs a statement from SQL text. `hole` is the cause where part of the text is not known. */
export function executeText(db: Database, scanned: Scanned, hole: Unknown | undefined): Relation {
  if (HARMLESS.test(scanned.shape)) return NOTHING;
  const statement = parseStatement(scanned, db.client);
  const giveUp = (reason: string): Relation => skipText(db, scanned, hole ?? db.client.unknown(reason));
  return statement ? attempt(db, statement, giveUp) : giveUp("this SQL cannot be parsed");
}

/** Runs a statement that was built rather than parsed. It is about the table `name`. */
export function executeOn(db: Database, name: string, statement: Statement): Relation {
  return attempt(db, statement, (reason) => {
    const rest = db.client.unknown(reason);
    if (statement.type !== "select") db.distrust(db.table(name), rest);
    return { ...NOTHING, rest };
  });
}

function attempt(db: Database, statement: Statement, giveUp: (reason: string) => Relation): Relation {
  const mark = db.journal.length;
  try {
    return execute(statement, { db, named: new Map(), bindings: [] });
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof Refusal)) throw error;
    db.journal.undoSince(mark);
    // The model of other tables is not exact enough to accuse a migration.
    if (error instanceof Refusal && isAboutWatchedTable(db, statement) && !db.client.doubt) throw error;
    return giveUp(error.message);
  }
}

function isAboutWatchedTable(db: Database, statement: Statement): boolean {
  return isModification(statement)
    ? db.subjectOf(tableName(targetOf(statement))) !== undefined
    : db.access.read.size > 0;
}

function execute(statement: Statement, frame: Frame): Relation {
  const { db } = frame;
  switch (statement.type) {
    case "select":
    case "union":
    case "union all":
    case "values":
    case "with":
    case "insert":
    case "update":
    case "delete":
      return query(statement, frame);
    case "create table":
      createTable(statement, frame);
      break;
    case "alter table": {
      const table = db.table(tableName(statement.table));
      if (db.client.doubt)
        doubtSchema(
          db,
          table,
          db.client.doubt,
          statement.changes.some(({ type }) => /^(rename|drop column)/.test(type)),
        );
      else for (const change of statement.changes) alterTable(table, change, frame);
      break;
    }
    case "create index":
      createIndex(statement, db);
      break;
    case "truncate table":
      truncate(statement, db);
      break;
    case "drop table":
    case "drop index":
    case "drop sequence":
    case "drop trigger":
    case "drop type":
      drop(statement, db);
      break;
    default:
      throw new Unsupported(`${statement.type.toUpperCase()} is not evaluated`);
  }
  return NOTHING;
}

function doubtSchema(db: Database, table: Table, cause: Unknown, touchesRows: boolean): void {
  db.alter(table, { unsure: cause });
  if (touchesRows) db.distrust(table, cause);
}

/** Accounts for a statement that is not run: whatever it may write is no longer certain. */
function skipText(db: Database, { shape, text }: Scanned, cause: Unknown): Relation {
  const [, quoted, bare] = WRITE_TARGET.exec(shape) ?? [];
  const target = quoted ?? bare?.toLowerCase();
  if (READS.test(shape)) return { ...NOTHING, rest: cause };
  if (target === undefined || text.includes(`${target}${HOLE}`) || target.includes(HOLE)) {
    const mayBeAny = text.includes(HOLE) || /^\s*rollback/i.test(shape);
    if (mayBeAny) db.distrustAll(cause);
    else for (const table of db.mentionedIn(text)) db.distrust(table, cause);
  } else if (/^\s*alter/i.test(shape)) {
    doubtSchema(db, db.table(target), cause, /\b(rename|drop\s+column)\b/i.test(shape));
  } else {
    db.distrust(db.table(target), cause, /^\s*insert(?![^]*\bupdate\b)/i.test(shape) ? ["extra"] : undefined);
  }
  return { ...NOTHING, rest: cause };
}
