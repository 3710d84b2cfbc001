import type { Machine } from "../javascript/machine";
import { ownMember } from "../javascript/members";
import { textOf, type Value } from "../javascript/objects";
import { executeText } from "../sql/execute";
import type { Relation } from "../sql/frame";
import { scan, type Substitute, type Substitution } from "../sql/scan";
import { derive, HOLE, primitive, UNDEFINED } from "../values";
import type { Connection } from "./connection";
import { countOf, firstRecord, option, toCell, toRecords } from "./values";

/** `sequelize.query`. */
export function rawQuery(connection: Connection, [first = UNDEFINED, options]: Value[]): Value {
  const { machine, db } = connection;
  const isWrapped = first.kind === "object";
  const sql = isWrapped ? (option(first, "query") ?? UNDEFINED) : first;
  const replacements = option(options, "replacements") ?? (isWrapped ? option(first, "values") : undefined);
  return connection.send(options, () => {
    const hole = sql.kind === "unknown" ? derive(sql) : undefined;
    const text = sql.kind === "unknown" ? (sql.sketch ?? primitive(HOLE)) : sql;
    if (text.kind !== "primitive") return machine.fail("the query is not a string");
    machine.spend(String(text.value).length / 10);
    const substitute = substitution(machine, replacements, option(options, "bind"));
    const results = scan(text, hole ?? machine.unknown("part of the SQL is not known"), substitute).map(
      (statement) => executeText(db, statement, hole),
    );
    return shape(machine, results.at(-1) ?? { columns: [], rows: [] }, options);
  });
}

function substitution(
  machine: Machine,
  replacements: Value | undefined,
  bind: Value | undefined,
): Substitute {
  const expand = (value: Value): Substitution => {
    machine.spend(1);
    return value.kind === "array"
      ? [...value.items.map(expand), ...(value.rest ? [value.rest] : [])]
      : toCell(machine, value);
  };
  let questionMarks = 0;
  return (placeholder) => {
    const name = placeholder.slice(1);
    const isBound = placeholder.startsWith("$");
    const source = isBound ? bind : replacements;
    if (
      !source ||
      (!isBound && source.kind !== "unknown" && (placeholder === "?") !== (source.kind === "array"))
    )
      return undefined;
    const position = placeholder === "?" ? questionMarks++ : Number(name) - 1;
    const value = ownMember(source, source.kind === "array" ? String(position) : name);
    if (!value || (value.kind === "primitive" && value.value === undefined)) {
      const sought = value?.sought ? `, since "${value.sought.value}" was not found` : "";
      return machine.fail(`the placeholder ${placeholder} has no value${sought}`, "Error");
    }
    const expanded = expand(value);
    return isBound && Array.isArray(expanded) ? { kind: "array", members: expanded } : expanded;
  };
}

function shape(machine: Machine, result: Relation, options: Value | undefined): Value {
  const [given, plain] = [option(options, "type"), option(options, "plain")];
  if (given?.kind === "unknown") return derive(given);
  const isPlain = plain?.kind === "primitive" && Boolean(plain.value);
  // A write that returns no columns returns no rows.
  const returned = result.columns.length > 0 ? result : { ...result, rows: [] };
  switch (textOf(given) ?? (isPlain ? "SELECT" : "RAW")) {
    case "SELECT":
    case "DELETE":
      return isPlain ? firstRecord(machine, returned) : toRecords(machine, returned);
    case "BULKUPDATE":
    case "BULKDELETE":
      return countOf(result);
    case "INSERT":
    case "UPDATE":
      return machine.array([toRecords(machine, returned), countOf(result)]);
    default:
      return machine.array([
        toRecords(machine, returned),
        machine.unknown("the metadata of a query is not evaluated"),
      ]);
  }
}
