import { ts } from "ts-morph";
import { GUIDE_ARRAYS } from "../conventions/migrations";
import { itemsOf } from "./javascript/iteration";
import type { Value } from "./javascript/objects";
import { option } from "./sequelize/arguments";
import type { Connection } from "./sequelize/connection";
import type { Database } from "./tables/database";
import { cellOf, type Table } from "./tables/table";
import { Writes } from "./tables/writes";
import { isNullish, NULL, type Cell, type Primitive } from "./values";

const SUBJECTS = ["rights", "grants"] as const;

/** Watches one run of a migration for the two arrays that CARE's guide has people fill. */
export class GuideArrays {
  private readonly lists: Partial<Record<(typeof SUBJECTS)[number], Value>> = {};
  private missingAtFirst: Primitive[] = [];

  constructor(private readonly db: Database) {}

  get areFound(): boolean {
    return Object.keys(this.lists).length > 0;
  }

  declared(variable: string, value: Value): void {
    const subject = subjectOf(variable);
    if (!subject || this.lists[subject]) return;
    this.lists[subject] = value;
    if (subject === "grants") this.missingAtFirst = this.missingNow();
  }

  /** The roles of the grants that existed neither when the array was made nor now. */
  missingRoles(): Primitive[] {
    const stillMissing = new Set(this.missingNow());
    return this.missingAtFirst.filter((role) => stillMissing.has(role));
  }

  /** Inserts the arrays as the guide means them, for a file that has no `up`. */
  insert(connection: Connection): void {
    const { db } = this;
    const { roles, rights, grants } = db.names;
    const idIn = ({ table, id, name }: typeof roles, given: Cell): Cell => {
      if (given.kind === "unknown" || id === name) return given;
      const [row] = db.table(table).matching(name, given);
      return row ? cellOf(row, id) : { ...NULL, sought: given };
    };
    db.isUnwatched = false;
    insertList(connection, rights.table, this.lists.rights, (field) => ({
      [rights.name]: field(GUIDE_ARRAYS.rights.name),
      [rights.description]: field(GUIDE_ARRAYS.rights.description),
    }));
    insertList(connection, grants.table, this.lists.grants, (field) => ({
      [grants.role]: idIn(roles, field(GUIDE_ARRAYS.grants.role)),
      [grants.right]: idIn(rights, field(GUIDE_ARRAYS.grants.right)),
    }));
  }

  /** Takes those that a file exports without declaring them. */
  exported(exports: Value): void {
    for (const subject of SUBJECTS) {
      const list = option(exports, GUIDE_ARRAYS[subject].variable);
      if (list) this.lists[subject] ??= list;
    }
  }

  /** The declarations of arrays with entries that nothing uses. */
  unused(source: ts.SourceFile, isActive: boolean): ts.Identifier[] {
    return source.statements
      .filter(ts.isVariableStatement)
      .flatMap(({ declarationList }) => declarationList.declarations.map(({ name }) => name))
      .filter(ts.isIdentifier)
      .filter((name) => {
        const subject = subjectOf(name.text);
        const list = subject && this.lists[subject];
        return list?.kind === "array" && list.items.length > 0 && !uses(source, name, isActive);
      });
  }

  private missingNow(): Primitive[] {
    const [{ grants }, { table: name, name: column }] = [this.lists, this.db.names.roles];
    const table = grants?.kind === "array" ? this.db.find(name) : undefined;
    if (grants?.kind !== "array" || !table) return [];
    return grants.items
      .map((item) => option(item, GUIDE_ARRAYS.grants.role))
      .filter((role) => role?.kind === "primitive")
      .filter((role) => typeof role.value === "string" && table.lacks(column, role));
  }
}

function subjectOf(variable: string): (typeof SUBJECTS)[number] | undefined {
  return SUBJECTS.find((subject) => GUIDE_ARRAYS[subject].variable === variable);
}

function insertList(
  { runtime, db }: Connection,
  tableName: string,
  list: Value | undefined,
  toRow: (field: (key: string) => Cell) => Record<string, Cell>,
): void {
  if (list?.kind !== "array" && list?.kind !== "unknown") return;
  const toCell = (value: Value): Cell =>
    value.kind === "primitive" || value.kind === "unknown"
      ? value
      : runtime.unknown("an object is used as a value");
  const table = db.table(tableName);
  const { items, rest } = itemsOf(runtime, list);
  if (rest) db.distrust(table, rest, ["extra"]);
  const rows = items
    .filter((item) => !isNullish(item))
    .map((item) => toRow((key) => toCell(option(item, key) ?? NULL)));
  new Writes(db).insert(
    table,
    rows.map((row) => new Map([...bookkeeping(db, table), ...Object.entries(row)])),
  );
}

/** Values for the required columns that the guide's arrays leave to `up`, such as timestamps. */
function bookkeeping(db: Database, table: Table): [string, Cell][] {
  return [...table.schema.columns]
    .filter(([, column]) => column.notNull && !column.sequence && !column.default)
    .map(([name]) => [name, { ...db.client.unknown(`the column "${name}" is not given`), present: true }]);
}

/** Unless `up` is active and calls the database, a use counts only in a function or a declaration, and not in `down`. */
function uses(node: ts.Node, variable: ts.Identifier, isActive: boolean): boolean {
  const label = ts.isBinaryExpression(node) ? node.left : (node as ts.NamedDeclaration).name;
  if (!isActive && /^(\w+\.)*down$/.test(label?.getText() ?? "")) return false;
  if (!ts.isIdentifier(node)) return node.forEachChild((child) => uses(child, variable, isActive)) ?? false;
  const isHolder = (outer: ts.Node): boolean => ts.isFunctionLike(outer) || ts.isVariableDeclaration(outer);
  return (
    node !== variable &&
    node.text === variable.text &&
    (isActive || ts.findAncestor(node, isHolder) !== undefined)
  );
}
