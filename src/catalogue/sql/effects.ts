import { openSchema } from "../tables/assumed";
import type { Database } from "../tables/database";
import type { Table } from "../tables/table";
import { HOLE, primitive, type Unknown } from "../values";
import { lex, type Sql } from "./tokens";

// These match a statement's outline: its words and names in lower case, one space apart, a name with `"` before it.
const NAME = String.raw`(?:"?public \. )?"?(\S+(?: \. \S+)?)`;
/** Statements that change one table, whatever else they name. */
const SINGLE_TARGET = new RegExp(
  String.raw`^(?:insert (?:ignore )?into|update|delete from|merge into|alter table|create (?:\w+ ){0,3}?(?:table|view)|create unique index .*?\bon) (?:if (?:not )?exists )?(?:only )?${NAME}`,
);
const HARMLESS =
  /^(comment|grant|revoke|analyze|vacuum|show|lock|reindex|refresh|notify|create (index|schema|extension|sequence)|drop (function|view|extension))\b/;
const READS =
  /^[( ]*(select|with|values|table|explain)\b(?!.* (insert|(?<!for )update|delete|merge|into|setval|nextval|set_config)\b)/;
const ROUTINE = new RegExp(String.raw`^create (?:or replace )?(?:function|procedure) ${NAME}`);
/** What names no table, or builds the name when it runs, and may change any. */
const BOUNDLESS = new RegExp(
  String.raw`^(\S*${HOLE}|rollback|abort|savepoint|release|prepare transaction|(drop|alter) (schema|owned|database)|use)(?!\S)|\b(execute(?! function| procedure| on)|set_config|dblink\w*)(?!\S)|\b(into|update|from|table|truncate) \S*${HOLE}`,
);

function outline(db: Database, tokens: Sql): string {
  // The body of a block or a function, and the name of a sequence, stand in a string.
  const hasCode = tokens.some(
    ({ kind, text }) => kind === "word" && /^(do|function|procedure|setval|nextval|execute)$/.test(text),
  );
  const parts = tokens.map(({ kind, text, cell }, index) => {
    if (!cell)
      return kind === "name"
        ? `"${text.replaceAll(" ", "\0")}`
        : db.isMySql && db.find(tokens[index]?.spelling ?? "")
          ? `"${tokens[index]?.spelling}`
          : text;
    return hasCode && text !== "" ? outline(db, lex(primitive(text), db)) : text === HOLE ? HOLE : "'";
  });
  return parts.join(" ");
}

/** The tables that `words` name, by themselves or by a sequence, enum or constraint of theirs. */
function tablesNamed(db: Database, words: string[]): Table[] {
  const names = new Set<string | undefined>(words.filter(Boolean));
  return [...db.tables.values()].filter(
    ({ name, schema, rules }) =>
      names.has(name) ||
      rules.some((rule) => names.has(rule.name)) ||
      [...schema.columns.values()].some((column) =>
        names.has(column.sequence?.name ?? (column.labels && column.name)),
      ),
  );
}

/** Accounts for a statement that is not run: whatever it may change is no longer certain. */
export function skip(db: Database, tokens: Sql, cause: Unknown): void {
  const own = outline(db, tokens);
  db.access.risk ??= cause;
  const routine = ROUTINE.exec(own)?.[1];
  if (routine) db.journal.set(db.routines, routine, own.replace(ROUTINE, ""));
  const view = /^create (?:or replace )?view (?:"?public \. )?"?(\S+)/.exec(own)?.[1];
  // A write to a view goes to the tables that it reads.
  if (view) db.journal.set(db.routines, `view ${view}`, own.replace(/ (from|join) /g, " "));
  if (routine ?? HARMLESS.test(own)) return;

  const target =
    /\b(inherits|partition of)\b/.test(own) || (db.isMySql && own.includes(" join "))
      ? undefined
      : SINGLE_TARGET.exec(own)?.[1];
  const bodies = new Set([own, view ? own : (db.routines.get(`view ${target}`) ?? own)]);
  for (const body of bodies)
    for (const word of db.routines.size > 0 ? body.split(" ") : [])
      bodies.add(db.routines.get(word.replace(/^"/, "")) ?? own);
  const code = [...bodies].slice(1).join(" ; ");

  const isRead = READS.test(own);
  const text = `${(target ?? isRead) ? "" : own} ${code}`;
  if (target?.includes(HOLE) === true || BOUNDLESS.test(text) || (!target && !isRead && own.includes(HOLE)))
    db.distrustAll(cause);
  if (/\b(create (?!trigger|type|unique|index)|rename )/.test(text))
    db.journal.assign(db, "hidden", db.hidden ?? cause);

  const plain = (name: string): string =>
    name
      .replace(/(^| )"/g, "")
      .replaceAll(" ", "")
      .replaceAll("\0", " ");
  const unread = text.replace(/\b((?<!delete )from|join|references) (?:"?public \. )?\S+/g, "");
  const renamedTo = / rename to "?(\S+)/.exec(own)?.[1];
  const targets = [target, renamedTo].flatMap((name) => (name ? [plain(name)] : []));
  const created = targets.flatMap((name) => (db.find(name) ? [] : [db.create(name, openSchema(name))]));
  if (/^create|rename to/.test(own)) for (const name of targets) db.everCreated.add(name);
  const changesRowsOnly =
    /^[( ]*(insert|update|delete|merge|with|select|truncate)\b/.test(own) && code === "";
  for (const table of tablesNamed(db, [...targets, ...unread.split(" ").map(plain)])) {
    if (!changesRowsOnly) db.alter(table, { unsure: cause });
    // A trigger changes nothing before a row is written.
    if (
      /^create (or replace )?(constraint )?trigger/.test(own) &&
      !` ${code} `.replaceAll('"', "").includes(` ${table.name} `)
    )
      continue;
    const onlyAdds = created.includes(table) || /^insert(?!.* update )/.test(own);
    db.distrust(table, cause, onlyAdds && code === "" ? ["extra"] : undefined);
    if (/\b(delete from|truncate|drop)\b/.test(own + code))
      db.distrustFollowers(table, cause, /(?<!on \w+) cascade/.test(own + code));
  }
}
