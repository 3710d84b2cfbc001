import type {
  ColumnConstraint,
  ConstraintAction,
  CreateColumnDef,
  DataTypeDef,
  TableAlteration,
  TableConstraint,
  TableReference,
} from "pgsql-ast-parser";
import type { Machine } from "../javascript/machine";
import { textOf, type Value } from "../javascript/objects";
import { asTableConstraint } from "../sql/constraint-definitions";
import { executeOn } from "../sql/execute";
import { Unsupported } from "../tables/violation";
import { primitive, UNDEFINED } from "../values";
import type { Connection } from "./connection";
import { markerOf } from "./library";
import type { TableMethod } from "./row-methods";
import { flag, nameOf, namesOf, option, tableOf, toExpression } from "./values";

type Alterations = (args: Value[], machine: Machine, table: string) => TableAlteration[];

function altering(optionsAt: number, alterations: Alterations): TableMethod {
  return {
    optionsAt,
    run({ machine, db }, table, args) {
      executeOn(db, table, {
        type: "alter table",
        table: { name: table },
        changes: alterations(args, machine, table),
      });
      return UNDEFINED;
    },
  };
}

export const SCHEMA_METHODS: Record<string, TableMethod> = {
  createTable: { optionsAt: 1, run: createTable },
  dropTable: {
    optionsAt: 0,
    run({ db }, table, [options]) {
      executeOn(db, table, {
        type: "drop table",
        names: [{ name: table }],
        ...(flag(options, "cascade") && { cascade: "cascade" }),
      });
      return UNDEFINED;
    },
  },
  renameTable: altering(1, ([name]) => [{ type: "rename", to: { name: tableOf(name) ?? nameOf(name) } }]),
  addColumn: altering(2, ([name, definition], machine) => [
    { type: "add column", column: toColumn(machine, nameOf(name), definition) },
  ]),
  removeColumn: altering(1, ([name]) => [{ type: "drop column", column: { name: nameOf(name) } }]),
  renameColumn: altering(2, ([from, to]) => [
    { type: "rename column", column: { name: nameOf(from) }, to: { name: nameOf(to) } },
  ]),
  changeColumn: altering(2, ([name, definition], machine) =>
    columnChanges(toColumn(machine, nameOf(name), definition)),
  ),
  addConstraint: altering(0, ([options], _, table) =>
    toConstraints(table, options).map((constraint) => ({ type: "add constraint", constraint })),
  ),
  removeConstraint: altering(1, ([name]) => [
    { type: "drop constraint", constraint: { name: nameOf(name) } },
  ]),
  removeIndex: altering(1, ([name], _, table) => [
    {
      type: "drop constraint",
      ifExists: true,
      constraint: { name: textOf(name) ?? indexName(table, namesOf(name)) },
    },
  ]),
  addIndex: altering(-1, (args, _, table) => {
    const options = args.find(({ kind }) => kind === "object");
    if (!flag(options, "unique")) return [];
    if (option(options, "where")) throw new Unsupported("partial indexes are not evaluated");
    const fields = namesOf(option(options, "fields") ?? args[0]);
    const constraintName = { name: textOf(option(options, "name")) ?? indexName(table, fields) };
    return [
      {
        type: "add constraint",
        constraint: { type: "unique", constraintName, columns: fields.map((name) => ({ name })) },
      },
    ];
  }),
  tableExists: {
    optionsAt: 0,
    run: ({ db }, table) => primitive(db.isCreated(table)),
  },
  describeTable: {
    optionsAt: 0,
    run({ machine, db }, table) {
      const { columns, isAssumed, unsure } = db.table(table).schema;
      const rest =
        unsure ?? (isAssumed ? machine.unknown(`no migration creates the table "${table}"`) : undefined);
      return machine.object(
        [...columns.keys()].map((name) => [name, machine.library("a column's description", {})]),
        rest,
      );
    },
  },
};

function indexName(table: string, fields: string[]): string {
  return [table, ...fields]
    .join("_")
    .replace(/(?<=[a-z\d])[A-Z]/g, "_$&")
    .toLowerCase();
}

function createTable({ machine, db }: Connection, table: string, [attributes, options]: Value[]): Value {
  if (attributes?.kind !== "object" || attributes.rest)
    throw new Unsupported("the columns of the table are not known");
  const columns = [...attributes.members].map(([name, definition]) => toColumn(machine, name, definition));
  const isKey = ({ type }: ColumnConstraint): boolean => type === "primary key";
  const key = columns.filter(({ constraints }) => constraints?.some(isKey)).map(({ name }) => name);
  const uniqueKeys = option(options, "uniqueKeys");
  const constraints: TableConstraint[] = [...(uniqueKeys?.kind === "object" ? uniqueKeys.members : [])].map(
    ([name, unique]) => ({
      type: "unique",
      constraintName: { name },
      columns: namesOf(option(unique, "fields")).map((field) => ({ name: field })),
    }),
  );
  executeOn(db, table, {
    type: "create table",
    name: { name: table },
    ifNotExists: true,
    columns: columns.map((column) => ({
      ...column,
      constraints: column.constraints?.filter((constraint) => !isKey(constraint)),
    })),
    constraints: key.length > 0 ? [{ type: "primary key", columns: key }, ...constraints] : constraints,
  });
  return UNDEFINED;
}

function toType(type: Value | undefined): DataTypeDef {
  const marker = markerOf(type);
  if (marker?.is === "type") return marker.type;
  const [, name = "unknown", length] = /^(\w+)(?:\((\d+)\))?/.exec(textOf(type)?.toLowerCase() ?? "") ?? [];
  return length === undefined ? { name } : { name, config: [Number(length)] };
}

function toColumn(machine: Machine, name: string, definition: Value | undefined): CreateColumnDef {
  if (definition?.kind !== "object" || markerOf(definition))
    return { kind: "column", name: { name }, dataType: toType(definition) };
  const constraints: ColumnConstraint[] = [];
  const [allowNull, fallback, references] = ["allowNull", "defaultValue", "references"].map((key) =>
    option(definition, key),
  );
  if (allowNull?.kind === "primitive" && allowNull.value === false) constraints.push({ type: "not null" });
  // Sequelize applies defaults such as NOW itself, in models, so the table does not get them.
  if (fallback && fallback.kind !== "function")
    constraints.push({ type: "default", default: toExpression(machine, fallback) });
  if (flag(definition, "autoIncrement")) constraints.push({ type: "add generated" });
  if (flag(definition, "primaryKey")) constraints.push({ type: "primary key" });
  if (flag(definition, "unique") && textOf(option(definition, "unique")) === undefined)
    constraints.push({ type: "unique" });
  if (references)
    constraints.push({
      type: "reference",
      ...toReference(option(references, "model"), option(references, "key"), definition),
    });
  return { kind: "column", name: { name }, dataType: toType(option(definition, "type")), constraints };
}

function toReference(
  table: Value | undefined,
  column: Value | undefined,
  options: Value | undefined,
): TableReference {
  if (option(options, "deferrable") ?? option(option(options, "references"), "deferrable")) {
    throw new Unsupported("deferrable constraints are not evaluated");
  }
  const action = (key: string): ConstraintAction =>
    (textOf(option(options, key))?.toLowerCase() ?? "no action") as ConstraintAction;
  return {
    foreignTable: { name: tableOf(table) ?? nameOf(table) },
    foreignColumns: [{ name: column ? nameOf(column) : "id" }],
    onUpdate: action("onUpdate"),
    onDelete: action("onDelete"),
  };
}

/** With `references`, Sequelize adds another foreign key and leaves the old one in force. */
function columnChanges({ name: column, dataType, constraints = [] }: CreateColumnDef): TableAlteration[] {
  const isReference = constraints.some(({ type }) => type === "reference");
  const changes: TableAlteration[] = isReference
    ? []
    : ([{ type: "drop not null" }, { type: "drop default" }, { type: "set type", dataType }] as const).map(
        (alter) => ({ type: "alter column", column, alter }),
      );
  for (const given of constraints) {
    const constraint = asTableConstraint(given, column);
    if (constraint) changes.push({ type: "add constraint", constraint });
    if (given.type === "not null")
      changes.push({ type: "alter column", column, alter: { type: "set not null" } });
    if (given.type === "default")
      changes.push({ type: "alter column", column, alter: { type: "set default", default: given.default } });
  }
  return changes;
}

function toConstraints(table: string, options: Value | undefined): TableConstraint[] {
  const type = nameOf(option(options, "type")).toLowerCase();
  const fields = namesOf(option(options, "fields"));
  const columns = fields.map((name) => ({ name }));
  const named = (...suffix: string[]): { name: string } => ({
    name: textOf(option(options, "name")) ?? [table, ...fields, ...suffix].join("_"),
  });
  if (type === "unique" || type === "primary key")
    return [{ type, columns, constraintName: named(type === "unique" ? "uk" : "pk") }];
  if (type !== "foreign key") return [];
  const references = option(options, "references");
  const [field = option(references, "field")] =
    option(references, "fields")?.kind === "array"
      ? namesOf(option(references, "fields")).map((name) => primitive(name))
      : [];
  const reference = toReference(option(references, "table"), field, options);
  return [
    { type, localColumns: columns, constraintName: named(reference.foreignTable.name, "fk"), ...reference },
  ];
}
