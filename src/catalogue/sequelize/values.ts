import type { Expr } from "pgsql-ast-parser";
import type { Machine } from "../javascript/machine";
import { ownMember } from "../javascript/members";
import { textOf, truthOf, type Value } from "../javascript/objects";
import type { Relation } from "../sql/frame";
import { constant, parseStatement } from "../sql/parse";
import { scan } from "../sql/scan";
import { Unsupported } from "../tables/violation";
import { isNullish, primitive, UNDEFINED, type Cell } from "../values";
import { markerOf } from "./library";

/** A member of an options object, where it is given. */
export function option(options: Value | undefined, key: string): Value | undefined {
  const value = options && options.kind !== "primitive" ? ownMember(options, key) : undefined;
  return value && !isNullish(value) ? value : undefined;
}

export function flag(options: Value | undefined, key: string): boolean {
  const truth = truthOf(option(options, key) ?? UNDEFINED);
  if (typeof truth !== "boolean") throw new Unsupported(`the option "${key}" is not known`);
  return truth;
}

export function nameOf(value: Value | undefined): string {
  const name = textOf(
    value?.kind === "object" ? (option(value, "name") ?? option(value, "attribute")) : value,
  );
  if (name === undefined) throw new Unsupported("a name is not known");
  return name;
}

export function namesOf(list: Value | undefined): string[] {
  if (list?.kind !== "array" || list.rest) throw new Unsupported("a list of names is not known");
  return list.items.map(nameOf);
}

/** A table is given as its name or as `{ tableName, schema }`. */
export function tableOf(value: Value | undefined): string | undefined {
  if (value?.kind !== "object") return textOf(value);
  const [name, schema = "public"] = [textOf(option(value, "tableName")), textOf(option(value, "schema"))];
  return name === undefined || schema === "public" ? name : `${schema}.${name}`;
}

export function toCell(machine: Machine, value: Value): Cell {
  if (value.kind === "unknown") return value;
  if (value.kind === "primitive") return value.value === undefined ? { ...value, value: null } : value;
  return {
    ...machine.unknown(`${value.kind === "promise" ? "a promise" : "an object"} is used as a value`),
    present: true,
  };
}

export function toExpression(machine: Machine, value: Value): Expr {
  const marker = markerOf(value);
  if (!marker || marker.is === "type") return constant(toCell(machine, value));
  const [first, ...args] = marker.args;
  const text = textOf(first);
  if (first?.kind !== "primitive" || text === undefined) return constant(toCell(machine, first ?? UNDEFINED));
  if (marker.is === "col") return { type: "ref", name: text.replace(/^.*\./, "") };
  if (marker.is === "fn") {
    return {
      type: "call",
      function: { name: text.toLowerCase() },
      args: args.map((argument) => toExpression(machine, argument)),
    };
  }
  const unreadable = machine.unknown("this SQL cannot be parsed");
  const [scanned] = scan(first, unreadable, () => undefined);
  const parsed = scanned && parseStatement({ ...scanned, shape: `SELECT ${scanned.shape}` }, machine);
  return (parsed?.type === "select" ? parsed.columns?.[0]?.expr : undefined) ?? constant(unreadable);
}

export function toRecords(machine: Machine, { columns, rows, rest }: Relation): Value {
  const records = rows.map((row) =>
    machine.object(columns.map((column, index) => [column, row[index] ?? UNDEFINED])),
  );
  return machine.array(records, rest);
}

export function firstRecord(machine: Machine, relation: Relation): Value {
  const records = toRecords(machine, { ...relation, rows: relation.rows.slice(0, 1) });
  return relation.rest ?? (records.kind === "array" ? records.items[0] : undefined) ?? primitive(null);
}

export function countOf({ rows, rest }: Relation): Value {
  return rest ?? primitive(rows.length);
}
