import { openSchema } from "../tables/assumed";
import type { Database } from "../tables/database";
import type { Table } from "../tables/table";
import { UNKNOWN_TEXT, primitive, type Unknown } from "../values";
import { lex, type Sql } from "./tokens";

// A statement that is not modelled is not run, and its words tell what it may change. `UPDATE a SET x = md5(x) FROM b`
// puts `a` in doubt, and a `DO` block every table that it names.

// These match a statement's outline: its words in lower case and its names, one space apart, with `'` for a value.
/** Statements that change one table, whatever else they name. */
const SINGLE_TARGET =
  /^(?!.* (?:inherits|partition of) )(?:insert (?:ignore )?into|update|delete from|merge into|alter table|create (?:\w+ ){0,3}?(?:table|view)|(?:create unique|drop) index .*?\bon) (?:if (?:not )?exists )?(?:only )?(\S+)/;
const HARMLESS =
  /^(comment|grant|revoke|analyze|vacuum|show|lock|reindex|refresh|notify|create (index|schema|extension|sequence)|drop (function|view|extension))\b/;
const READS =
  /^[( ]*(select|with|values|table|explain)\b(?!.* (insert|(?<!for )update|delete|merge|into|setval|nextval|set_config)\b)/;
const ROUTINE = /^create (?:or replace )?(function|procedure|view) (\S+)(.*)/;
const TRIGGER = /^create (or replace )?(constraint )?trigger/;
/** What names no table, or builds the name when it runs, and may change any. */
const BOUNDLESS =
  /^(rollback|abort|savepoint|release|prepare transaction|(drop|alter) (schema|owned|database)|use) |\b(execute(?! function| procedure| on)|set_config|dblink\w*) /;

function outline(db: Database, tokens: Sql): string {
  // The body of a block or a function, and the name of a sequence, stand in a string.
  const hasCode = tokens.some(
    ({ text, cell }) => !cell && /^(do|function|procedure|setval|nextval|execute)$/.test(text),
  );
  const lexing = { isMySql: db.isMySql, spend: db.client.spend };
  const parts = tokens.map(({ text, spelling = text, cell }, index) => {
    // A setting with a dot in its name is the application's own.
    if (text === "set_config" && tokens[index + 2]?.text.includes(".")) return "'";
    if (!cell) return (db.isMySql && db.find(spelling) ? spelling : text).replaceAll(" ", "\0");
    if (text === UNKNOWN_TEXT) return UNKNOWN_TEXT;
    return hasCode && text !== "" ? outline(db, lex(primitive(text), lexing)) : "'";
  });
  return parts.join(" ").replaceAll(" public . ", " ").replaceAll(" . ", ".");
}

/** The tables that `words` name, by themselves or by a sequence, enum or constraint of theirs. */
function tablesNamed(db: Database, words: string[]): Table[] {
  const names = [...new Set(words)].map((word) => word.replaceAll("\0", " "));
  return [...new Set(names.flatMap((name) => [db.find(name) ?? [], db.ownersOf(name)].flat()))];
}

/** The code that a statement sets off: the functions that it names, and the view that it writes to. */
function codeBehind(db: Database, own: string, target: string | undefined): string {
  const bodies = new Set([own, db.routines.get(`view ${target}`) ?? own]);
  for (const body of bodies) for (const word of body.split(" ")) bodies.add(db.routines.get(word) ?? own);
  return [...bodies].slice(1).join(" ; ");
}

/** Accounts for a statement that is not run: whatever it may change is no longer certain. */
export function skip(db: Database, tokens: Sql, cause: Unknown): void {
  const own = outline(db, tokens);
  const [, kind, routine = "", body = ""] = ROUTINE.exec(own) ?? [];
  const target =
    db.isMySql && /^(update|delete)/.test(own) && !own.includes(UNKNOWN_TEXT)
      ? undefined
      : SINGLE_TARGET.exec(own)?.[1];
  const code = codeBehind(db, own, target);
  db.access.risk ??= cause;
  if (kind === "view") db.journal.set(db.routines, `view ${routine}`, body.replace(/ (from|join) /g, " "));
  else if (kind) db.journal.set(db.routines, routine, body);
  if ((kind && kind !== "view") || HARMLESS.test(own)) return;

  const isBounded = target !== undefined || READS.test(own);
  const text = `${isBounded ? "" : own} ${code} `;
  if (BOUNDLESS.test(text) || (target ?? text).includes(UNKNOWN_TEXT)) db.distrustAll(cause);
  if (/\b(create (?!trigger|type|unique|index)|rename )/.test(text)) db.expectTables(cause);

  const targets = [target, / rename to (\S+)/.exec(own)?.[1]].flatMap((name) => name ?? []);
  for (const name of targets.filter((given) => !db.find(given))) db.create(name, openSchema(name));
  if (/^create|rename to/.test(own)) for (const name of targets) db.everCreated.set(name, true);
  const changesLayout = code !== "" || !/^[( ]*(insert|update|delete|merge|with|select|truncate)\b/.test(own);
  const onlyAdds = code === "" && /^insert(?!.* update )/.test(own);
  const words = [...targets, ...text.replace(/\b((?<!delete )from|join|references) \S+/g, "").split(" ")];
  for (const table of tablesNamed(db, words)) {
    if (changesLayout) db.alter(table, { unsure: cause });
    // A trigger changes nothing before a row is written.
    if (TRIGGER.test(own) && !`${code} `.includes(` ${table.name} `)) continue;
    db.distrust(table, cause, onlyAdds ? ["extra"] : undefined);
    if (/\b(delete|truncate|drop)\b(?<!on \w+)/.test(own + code))
      db.distrustFollowers(table, cause, /(?<!on \w+) cascade/.test(own + code));
  }
  for (const word of words)
    if (text.includes(" type ") && db.enums.get(word)) db.journal.set(db.enums, word, undefined);
}
