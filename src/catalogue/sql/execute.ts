import { LIMITS } from "../../workspace/limits";
import type { Database } from "../tables/database";
import { Refusal, Unsupported } from "../tables/refusal";

import { UNKNOWN_TEXT, type Cell, type Unknown } from "../values";
import { DEFINITIONS } from "./table-statements";
import { skip } from "./unknown-statements";
import { Reader, type Expression, type Rows } from "./reader";
import { statement } from "./select";
import type { Sql } from "./tokens";

export interface Result extends Rows<Cell[]> {
  columns: Expression[];
}

export const NOTHING: Result = { columns: [], rows: [] };

const DEFINING = Object.keys(DEFINITIONS);
const HARMLESS_SETTING =
  /timeout$|^(client_\w+|\w*work_mem|application_name|names|time|timezone|constraints|synchronous_commit)$/;
const USUAL_VALUE = /^(default|origin|public|1|on)$/;

/** Runs one statement. What is not modelled has an unknown result, and casts doubt on all that it may change. */
export function execute(db: Database, tokens: Sql): Result {
  const mark = db.journal.undos.length;
  const sql = new Reader(db, tokens);
  db.isUnwatched = !tokens.some(
    ({ text, spelling = text }) => db.subjectOf(text.replace(/_id_seq$/, "")) ?? db.subjectOf(spelling),
  );
  try {
    return run(sql);
  } catch (error) {
    if (!(error instanceof Unsupported || error instanceof Refusal)) throw error;

    db.journal.undoSince(mark);
    // Where an earlier statement may have changed a column's type, a value that does not fit it is no certain mistake.
    const isAboutTypes = error instanceof Refusal && error.violations[0]?.kind === "other";
    const unsure = isAboutTypes ? [...db.access.tables].find(({ schema }) => schema.unsure) : undefined;
    const doubt = db.client.doubt() ?? unsure?.schema.unsure;
    // The writes of one WITH query are checked together, which running them in turn does not give.
    if (error instanceof Refusal && !doubt && sql.written.size < 2) {
      const isRead = db.access.changed.size === 0 && tokens[0]?.text === "select";
      if ((isRead && !db.isUnwatched) || !db.client.tolerates(error.violations)) throw error;
      if (!db.isUnwatched) return NOTHING;
    }
    const hole = tokens.find(({ text }) => text.includes(UNKNOWN_TEXT))?.cell;
    const why = error instanceof Unsupported ? error.why : (doubt ?? error.message);
    return giveUp(db, tokens, hole?.kind === "unknown" ? hole : why);
  }
}

export function giveUp(db: Database, tokens: Sql, why: string | Unknown): Result & { rest: Unknown } {
  const rest = typeof why === "string" ? db.client.unknown(why) : why;
  skip(db, tokens, rest);
  return { ...NOTHING, rest };
}

function run(sql: Reader): Result {
  const { db, tokens } = sql;
  db.spend(tokens.length / 2);
  if (tokens.length >= LIMITS.sqlTokens) sql.unsupported("so long a statement");
  if (sql.takes("set local", "set session", "set", "reset")) return set(sql);
  for (const name of db.settings.names()) {
    const cause = db.settings.get(name);
    if (cause && (name !== "foreign_key_checks" || db.client.doubt())) throw new Unsupported(cause);
  }

  if (sql.sees(db.isInTransaction ? "vacuum" : "lock") && !db.isMySql)
    db.fail(db.isInTransaction ? "VACUUM cannot run inside a transaction" : "LOCK needs a transaction");
  const definition = sql.takes(...DEFINING);
  if (definition) {
    const doubt = db.client.doubt();
    if (doubt) throw new Unsupported(doubt);
    DEFINITIONS[definition]?.(sql);
    sql.end();
    return NOTHING;
  }
  const query = statement(sql);
  sql.end();
  return { columns: query.columns, ...query.run() };
}

/** While a setting that is not known to be harmless is in force, no statement is evaluated. */
function set(sql: Reader): Result {
  const { db, tokens } = sql;
  const name = sql.name(true).toLowerCase();
  if (sql.sees(".") || HARMLESS_SETTING.test(name)) return NOTHING;
  const [given, ...more] = tokens.slice(sql.at + 1);
  const text = given?.cell?.kind === "primitive" ? String(given.cell.value) : (given?.text ?? "default");
  const isUsual =
    USUAL_VALUE.test(text) &&
    more.length === 0 &&
    /^(foreign_key_checks|session_replication_role|search_path)$/.test(name);
  // What is set for a transaction ends with it.
  const key = tokens[1]?.text === "local" || name === "transaction" ? `local ${name}` : name;
  db.access.risk =
    isUsual || tokens[0]?.text === "reset" ? undefined : db.client.unknown(`SET ${name} is not evaluated`);
  db.journal.set(db.settings, key, db.access.risk);
  return NOTHING;
}
