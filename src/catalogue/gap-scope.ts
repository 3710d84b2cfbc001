import { ANY_TABLE_WORD } from "../conventions/migrations";
import { isRelative, resolveModule } from "../workspace/resolve-module";
import type { Tree } from "../workspace/tree";
import { liveRows, referredRow, rightOf, textIn } from "./rows";
import { stemOf } from "./sequelize/unknown-calls";
import type { Database, Uncertainty } from "./tables/database";
import type { Cells } from "./tables/table";
import type { GapScope, Subject } from "./types";

// Works out what a gap can affect. `if (process.env.DEMO) insert the role "demo"` affects that role alone. If a later
// migration gives a right to every role that it finds, the gap affects the grants too, and still no page.

/** A table that a gap can affect, in the rows that are given or in any. */
export type Effect = { table: string } & Pick<Uncertainty, "rows" | "addsAfter">;

export function effectsOf(db: Database, { subject, rows, addsAfter }: Uncertainty): Effect[] {
  return subject ? [{ table: db.names[subject].table, rows, addsAfter }] : everything(db);
}

/** For a migration that was not run to its end: the tables that it names, or a file that it may load does. */
export function tablesNamedFrom(db: Database, tree: Tree, migration: string): Effect[] {
  const [files, stems] = [new Set([migration]), new Set<string>()];
  for (const file of files) {
    const text = tree.read(file)?.text;
    if (text === undefined || ANY_TABLE_WORD.test(text)) return everything(db);
    for (const word of new Set(text.match(/[\w-]+/g))) stems.add(stemOf(word));
    for (const path of text.match(/(?<=["'`])\.[\w./-]*/g) ?? []) {
      const loaded = isRelative(path) ? resolveModule(tree, file, path) : undefined;
      if (loaded) files.add(loaded);
    }
  }
  return everything(db).filter(({ table }) => stems.has(stemOf(table)));
}

/** Ask once all migrations have run. */
export function scopeOf(db: Database, effects: Effect[]): GapScope {
  const scope: Partial<Record<Subject, Set<string | undefined>>> = {};
  const add = (subject: Subject, names: (string | undefined)[] = [undefined]): void => {
    for (const name of names) (scope[subject] ??= new Set()).add(name);
  };
  const column = db.names.rights.name;
  const renamed = new Set(
    [...db.removals].flatMap(({ row, replacement }) =>
      replacement && textIn(replacement, column) !== textIn(row, column) ? [textIn(row, column)] : [],
    ),
  );
  const checked = new Set<Subject>();
  for (const { table, rows, addsAfter } of effects) {
    const subject = db.subjectOf(table);
    if (!subject) continue;
    const names = rows?.map((cells) => nameOf(db, subject, cells));
    add(subject, names?.some((name) => renamed.has(name)) ? undefined : names);
    // Without a table of their own, the roles or rights are those that the grants name.
    if (subject === "grants" && !db.names.roles.table) add("roles");
    if (subject === "grants" && !db.names.rights.table) add("rights", names);
    if (subject !== "roles" && subject !== "rights") continue;
    // A grant goes with its role and its right.
    if (addsAfter === undefined) add("grants", subject === "rights" ? names : undefined);
    else if (!checked.has(subject) && mayLeadElsewhere(db, subject, addsAfter)) add("grants");
    if (addsAfter !== undefined) checked.add(subject);
  }
  return Object.fromEntries(
    Object.entries(scope).map(([subject, names]) => [
      subject,
      names.has(undefined) ? "all" : [...names].sort(),
    ]),
  );
}

function everything({ names }: Database): Effect[] {
  return [names.roles, names.rights, names.grants, names.pages].map(({ table }) => ({ table }));
}

function nameOf(db: Database, subject: Subject, cells: Cells): string | undefined {
  if (subject === "grants") return rightOf(db, { cells });
  return textIn({ cells }, subject === "pages" ? db.names.pages.path : db.names[subject].name);
}

/** Whether a grant may refer to a row that is not listed, or to one whose id depends on whether that row is there. */
function mayLeadElsewhere(db: Database, subject: "roles" | "rights", position: number): boolean {
  const { table, id } = db.names[subject];
  const isSerial = db.find(table)?.schema.columns.get(id)?.sequence !== undefined;
  return liveRows(db, "grants").some((grant) => {
    const row = referredRow(db, grant, subject === "roles" ? "role" : "right");
    return !row || (isSerial && row.position > position);
  });
}
