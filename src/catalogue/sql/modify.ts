import type {
  DeleteStatement,
  Expr,
  From,
  InsertStatement,
  OnConflictAction,
  QNameAliased,
  SetStatement,
  Statement,
  UpdateStatement,
} from "pgsql-ast-parser";
import type { Cells, Row, Table } from "../tables/table";
import { Writes, type Change, type OnConflict } from "../tables/writes";
import { NULL, type Cell, type Unknown } from "../values";
import { compute } from "./expression";
import { bindRow, subframe, tableName, withBinding, type Frame, type Relation } from "./frame";
import { isTrue } from "./operators";
import { project, select } from "./select";
import { candidates, join } from "./sources";

export type Modification = InsertStatement | UpdateStatement | DeleteStatement;

interface Target {
  table: Table;
  alias: string;
  frame: Frame;
}

export function isModification(statement: Statement): statement is Modification {
  return statement.type === "insert" || statement.type === "update" || statement.type === "delete";
}

export function targetOf(statement: Modification): QNameAliased {
  if (statement.type === "insert") return statement.into;
  return statement.type === "update" ? statement.table : statement.from;
}

/** Gives one row for each row written, with the columns that the statement returns. */
export function modify(statement: Modification, outer: Frame): Relation {
  const { db } = outer;
  const name = targetOf(statement);
  db.noteIfMisspelt(tableName(name));
  const table = db.table(tableName(name));
  const target: Target = { table, alias: name.alias ?? name.name, frame: subframe(outer) };
  const writes = new Writes(db);
  const doubtsBefore = db.uncertainties.size;

  let rows: Row[];
  if (statement.type === "insert") {
    const { given, rest } = rowsToInsert(statement, target);
    if (rest) db.distrust(table, rest, statement.onConflict ? undefined : ["extra"]);
    rows = writes.insert(
      table,
      given,
      statement.onConflict ? conflictHandler(statement.onConflict, target) : undefined,
    );
  } else if (statement.type === "update") {
    rows = writes.update(table, chooseRows(target, statement.where, statement.from, statement.sets));
  } else {
    rows = writes.delete(table, chooseRows(target, statement.where));
  }
  writes.finish();

  const frames = rows.map((row) => withBinding(target.frame, bindRow(table, target.alias, row)));
  const isCertain = db.subjectOf(table.name) !== undefined && db.uncertainties.size === doubtsBefore;
  const rest = db.client.doubt ?? (isCertain ? undefined : (table.extra ?? table.stale));
  return { ...project(statement.returning ?? [], frames), rest };
}

function rowsToInsert(
  { columns, insert }: InsertStatement,
  { table, frame }: Target,
): { given: Cells[]; rest?: Unknown | undefined } {
  const names = columns?.map(({ name }) => name) ?? [...table.schema.columns.keys()];
  const toCells = (values: (Cell | undefined)[]): Cells => {
    if (columns ? values.length !== names.length : values.length > names.length) {
      frame.db.fail("the INSERT has not as many values as columns");
    }
    return new Map(names.flatMap((name, index) => (values[index] ? [[name, values[index]] as const] : [])));
  };
  if (!columns && table.schema.isAssumed) {
    return { given: [], rest: frame.db.client.unknown("the order of the table's columns is not known") };
  }
  if (insert.type === "values") {
    const valueOf = (value: Expr): Cell | undefined =>
      value.type === "default" ? undefined : compute(value, frame);
    return { given: insert.values.map((row) => toCells(row.map(valueOf))) };
  }
  const { rows, rest } = select(insert, frame, frame.db.subjectOf(table.name) === "grants");
  return { given: rows.map(toCells), rest };
}

function conflictHandler({ on, do: action, where }: OnConflictAction, target: Target): OnConflict {
  const { table, alias, frame } = target;
  const named =
    on?.type === "on expr" ? on.exprs.map((column) => (column.type === "ref" ? column.name : "")) : [];
  const keys = table.schema.uniqueKeys.filter(({ name, columns }) => {
    if (on?.type === "on constraint") return name === on.constraint.name;
    return !on || (columns.length === named.length && columns.every((column) => named.includes(column)));
  });
  if (on && keys.length === 0) {
    const { unsure, isAssumed } = table.schema;
    if (!unsure && !isAssumed)
      frame.db.fail(`no unique constraint of "${table.name}" matches the ON CONFLICT clause`);
    keys.push({ name: "", columns: named });
  }
  return {
    keys,
    resolve(row, proposed) {
      if (action === "do nothing") return undefined;
      const both = withBinding(withBinding(frame, bindRow(table, alias, row)), {
        alias: "excluded",
        cells: proposed,
        isOpen: true,
      });
      const applies = where && compute(where, both);
      if (applies?.kind === "primitive" && !isTrue(applies)) return undefined;
      return {
        row,
        assigned: assign(action.sets, table, both),
        doubt: applies?.kind === "unknown" ? applies : undefined,
      };
    },
  };
}

function assign(sets: SetStatement[], table: Table, frame: Frame): Cells {
  return new Map(
    sets.map(({ column: { name }, value }) => [
      name,
      value.type === "default" ? (table.schema.columns.get(name)?.default ?? NULL) : compute(value, frame),
    ]),
  );
}

function chooseRows(
  { table, alias, frame }: Target,
  where: Expr | null | undefined,
  from?: From | null,
  sets: SetStatement[] = [],
): Change[] {
  return candidates(table, alias, [where], frame).flatMap((row): Change[] => {
    const own = withBinding(frame, bindRow(table, alias, row));
    const {
      frames: [match],
      rest,
    } = join(from ? [from] : [], where, own);
    if (match) return [{ row, assigned: assign(sets, table, match) }];
    if (!rest) return [];
    return [
      {
        row,
        doubt: rest,
        assigned: from ? new Map(sets.map(({ column }) => [column.name, rest])) : assign(sets, table, own),
      },
    ];
  });
}
