import { ts } from "ts-morph";
import { GUIDE_ARRAYS, GUIDE_KEYS } from "../conventions/migrations";
import { itemsOf } from "./javascript/iteration";
import type { Value } from "./javascript/objects";
import type { Connection } from "./sequelize/connection";
import { option } from "./sequelize/arguments";
import type { Database } from "./tables/database";
import { cellOf, type Table } from "./tables/table";
import { Writes } from "./tables/writes";
import { isNullish, NULL, type Cell, type Primitive } from "./values";

type ArrayName = (typeof GUIDE_ARRAYS)[number];

/** The two arrays that CARE's guide has people fill. */
export type GuideArrays = Partial<Record<ArrayName, Value | undefined>>;

export function isGuideArray(name: string): name is ArrayName {
  return GUIDE_ARRAYS.some((known) => known === name);
}

/** Inserts the arrays as the guide means them, for a file that has no `up`. */
export function insertGuideArrays(
  { runtime, db }: Connection,
  { userRights, roleRights }: GuideArrays,
): void {
  const { roles, rights, grants } = db.names;
  const toCell = (value: Value): Cell =>
    value.kind === "primitive" || value.kind === "unknown"
      ? value
      : runtime.unknown("an object is used as a value");
  db.isUnwatched = false;
  const insert = (
    tableName: string,
    list: Value | undefined,
    toRow: (field: (key: string) => Cell) => Record<string, Cell>,
  ): void => {
    if (list?.kind !== "array" && list?.kind !== "unknown") return;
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
  };
  const idIn = ({ table, id, name }: typeof roles, given: Cell): Cell => {
    if (given.kind === "unknown" || id === name) return given;
    const [row] = db.table(table).matching(name, given);
    return row ? cellOf(row, id) : { ...NULL, sought: given };
  };
  insert(rights.table, userRights, (field) => ({
    [rights.name]: field(GUIDE_KEYS.name),
    [rights.description]: field(GUIDE_KEYS.description),
  }));
  insert(grants.table, roleRights, (field) => ({
    [grants.role]: idIn(roles, field(GUIDE_KEYS.role)),
    [grants.right]: idIn(rights, field(GUIDE_KEYS.right)),
  }));
}

/** Values for the required columns that the guide's arrays leave to `up`, such as timestamps. */
function bookkeeping(db: Database, table: Table): [string, Cell][] {
  return [...table.schema.columns]
    .filter(([, column]) => column.notNull && !column.sequence && !column.default)
    .map(([name]) => [name, { ...db.client.unknown(`the column "${name}" is not given`), present: true }]);
}

/** The `role` literals of `roleRights` that name no role at this moment. */
export function missingRoles(db: Database, roleRights: Value | undefined): Primitive[] {
  const { table: name, name: column } = db.names.roles;
  if (roleRights?.kind !== "array") return [];
  const table = db.find(name);
  if (!table || table.extra) return [];
  return roleRights.items
    .map((item) => option(item, GUIDE_KEYS.role))
    .filter((role) => role?.kind === "primitive")
    .filter((role) => typeof role.value === "string" && table.matching(column, role).size === 0);
}

/** The declarations of arrays with entries that nothing uses. `down` counts only beside an `up` that does something. */
export function unusedArrays(source: ts.SourceFile, arrays: GuideArrays, isActive: boolean): ts.Identifier[] {
  const declarations = source.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations);
  return declarations
    .map(({ name }) => name)
    .filter(ts.isIdentifier)
    .filter((name) => {
      const list = isGuideArray(name.text) ? arrays[name.text] : undefined;
      const uses = (node: ts.Node): boolean => {
        if (
          !isActive &&
          /^(\w+\.)*down$/.test(
            (ts.isBinaryExpression(node) ? node.left : (node as ts.NamedDeclaration).name)?.getText() ?? "",
          )
        )
          return false;
        if (!ts.isIdentifier(node)) return node.forEachChild(uses) ?? false;
        return (
          node !== name &&
          node.text === name.text &&
          (isActive ||
            ts.findAncestor(node, (outer) => ts.isFunctionLike(outer) || ts.isVariableDeclaration(outer)) !==
              undefined)
        );
      };
      return list?.kind === "array" && list.items.length > 0 && !uses(source);
    });
}
