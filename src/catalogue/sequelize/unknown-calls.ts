import { ts } from "ts-morph";
import {
  ASSOCIATION_VERB,
  DELETING_METHOD,
  READING_METHOD,
  WRITING_METHOD,
} from "../../conventions/migrations";
import { textOf, type Value } from "../javascript/objects";
import type { Database } from "../tables/database";
import type { Table } from "../tables/table";
import type { Unknown } from "../values";

// Code that is not evaluated is judged by its names: `models.UserRight.destroy()` puts the table `user_right` in doubt.

/** The tables that a piece of code or SQL names, itself or through an SQL function. */
export function mentionedIn(db: Database, text: string): Table[] {
  const words = new Set([...(text.match(/\w+/g) ?? []), ...(text.match(/[\w-]+/g) ?? [])]);
  for (const word of words)
    for (const inner of db.routines.get(word)?.match(/[\w-]+/g) ?? []) words.add(inner);
  return [...words].flatMap((word) => db.find(word) ?? db.find(word.toLowerCase()) ?? []);
}

/** The watched tables that a text names, whether they exist or not. */
export function watchedIn(db: Database, text: string): string[] {
  return [...new Set(text.match(/[\w-]+/g))].filter((word) => db.subjectOf(word));
}

/** Accounts for what a call of code that cannot be read may do to the tables. */
export function accountForUnknownCall(
  db: Database,
  site: ts.Node,
  callee: Unknown,
  args: Value[],
  handsOverDatabase: boolean,
): void {
  if (handsOverDatabase) db.distrustAll(callee);
  const path = ts.isCallExpression(site) ? (site.expression.getText().slice(-200).match(/\w+/g) ?? []) : [];
  const method = path.pop() ?? "";
  const mayWrite = callee.reachesDatabase ? !READING_METHOD.test(method) : WRITING_METHOD.test(method);
  if (handsOverDatabase || !mayWrite || ts.isNewExpression(site)) return;

  const texts = args.map(
    (argument) => textOf(argument.kind === "unknown" ? argument.knownText : argument) ?? "",
  );
  const associated = ASSOCIATION_VERB.test(method) ? [method.replace(ASSOCIATION_VERB, "")] : [];
  const models = new Set([...path, ...associated].map(stemOf));
  const tables = [
    ...mentionedIn(db, texts.join(" ")),
    ...db.tables.names().flatMap((name) => (models.has(stemOf(name)) ? (db.find(name) ?? []) : [])),
  ];
  for (const table of tables) {
    db.distrust(table, callee);
    if (DELETING_METHOD.test(method)) db.distrustFollowers(table, callee);
  }
  if (tables.length === 0 && callee.reachesDatabase) db.distrustAll(callee);
  if (method === "sync") db.expectTables(callee);
}

/** What the names of a model and of its table have in common. */
export function stemOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/[_-]/g, "")
    .replace(/(ie|e|y)?s?$/, "");
}
