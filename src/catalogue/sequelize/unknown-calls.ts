import { ts } from "ts-morph";
import { textOf, type Value } from "../javascript/objects";
import type { Database } from "../tables/database";
import type { Table } from "../tables/table";
import type { Unknown } from "../values";

const WRITING_METHOD =
  /^(bulk|create|destroy|delete|update|upsert|insert|findOrCreate|truncate|save|query|exec|spawn)/;
const READING_METHOD =
  /^(find(?!Or|Create)|count|define|get|to|map$|filter$|forEach$|some$|every$|includes$|reduce$|then$|catch$|close$)/;

/** Accounts for what a call of code that cannot be read may do to the tables. */
export function accountForUnknownCall(
  db: Database,
  site: ts.Node,
  callee: Unknown,
  args: Value[],
  handsOverDatabase: boolean,
): void {
  if (handsOverDatabase) {
    db.distrustAll(callee);
    return;
  }
  const path = ts.isCallExpression(site) ? (site.expression.getText().slice(-200).match(/\w+/g) ?? []) : [];
  const method = path.pop() ?? "";
  const mayWrite = callee.reachesDatabase ? !READING_METHOD.test(method) : WRITING_METHOD.test(method);
  if (!mayWrite || ts.isNewExpression(site)) return;

  const texts = args.map(
    (argument) => textOf(argument.kind === "unknown" ? argument.sketch : argument) ?? "",
  );
  const tables = [
    ...db.mentionedIn(texts.join(" ")),
    ...path.flatMap((name) => tableOfModel(db, name) ?? []),
  ];
  for (const table of tables) db.distrust(table, callee);
  if (tables.length === 0 && callee.reachesDatabase) db.distrustAll(callee);
}

function tableOfModel(db: Database, model: string): Table | undefined {
  return db.find(model.replace(/\B[A-Z]/g, "_$&").toLowerCase());
}
