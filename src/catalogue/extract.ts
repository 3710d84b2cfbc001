import { compareText, groupBy, uniqueBy } from "../workspace/collections";
import { ABSENT, CONFIG_FILE } from "../workspace/config";
import { placeKey } from "../workspace/place";
import { fileOf, sourceOf } from "./places";
import {
  activeGrants,
  firstWith,
  isLive,
  liveRows,
  namingRows,
  originIn,
  referredRow,
  roleRows,
  textIn,
} from "./rows";
import { isTrue } from "./sql/operators";
import type { Database } from "./tables/database";
import { cellOf, type Row } from "./tables/table";
import type { Catalogue, Gap, Grant, Page, Retired, Right, Role, Source } from "./types";

// Reads the catalogue off the replayed tables, by the names in the config. A row `{ roleId: 2, permissionId: 7 }`
// becomes the grant of "tag:edit" to "teacher", with the place in the migration that wrote it.

export function extract(db: Database): Pick<Catalogue, "roles" | "rights" | "grants" | "pages" | "retired"> {
  const rights = extractRights(db);
  const live = new Set(rights.map(({ name }) => name));
  return {
    roles: byKey(extractRoles(db), ({ name }) => name),
    rights: byKey(rights, ({ name }) => name),
    grants: byKey(extractGrants(db), ({ right, role }) => `${right}\0${role}`),
    pages: extractPages(db).sort((a, b) => compareText(a.path, b.path)),
    retired: extractRetired(db, live),
  };
}

function byKey<T>(items: T[], keyOf: (item: T) => string): T[] {
  return uniqueBy(items, keyOf).sort((a, b) => compareText(keyOf(a), keyOf(b)));
}

/** Where `row` got its present value in `column`. */
function sourceIn(row: Row, column: string): Source | undefined {
  const first = firstWith(row, [column]);
  return first.writer && sourceOf(first.writer, originIn(first, column));
}

function extractRoles(db: Database): Role[] {
  return roleRows(db).map(({ name, row, column }) => ({ name, source: row && sourceIn(row, column) }));
}

function extractRights(db: Database): Right[] {
  const { rights, grants } = db.names;
  const { rows, column } = namingRows(db, "right");
  const namingGrants = rights.table === ABSENT || rights.id === rights.name ? liveRows(db, "grants") : [];
  const grantsByRight = groupBy(namingGrants, (row) => textIn(row, grants.right));
  return uniqueBy(rows, (row) => textIn(row, column)).flatMap((row) => {
    const [name, source] = [textIn(row, column), sourceIn(row, column)];
    if (name === undefined || !source) return [];
    const spelt = (grantsByRight.get(name) ?? []).flatMap((grant) => {
      const { writer } = firstWith(grant, [grants.right]);
      const origin = originIn(grant, grants.right);
      const isSpeltAgain = writer && origin && origin !== originIn(row, column);
      return isSpeltAgain ? [sourceOf(writer, origin).anchor] : [];
    });
    const spellings = uniqueBy([source.anchor, ...spelt], placeKey);
    return [{ name, description: textIn(row, rights.description) ?? "", ...source, spellings }];
  });
}

function extractGrants(db: Database): Grant[] {
  const { grants } = db.names;
  return activeGrants(db).flatMap((row) => {
    const [role, right] = [liveName(db, row, "role"), liveName(db, row, "right")];
    // A rename of the right leaves the grant where it was made.
    const first = firstWith(row, [grants.role, grants.deleted, grants.active]);
    if (role === undefined || right === undefined || !first.writer) return [];
    return [{ role, right, ...sourceOf(first.writer, originIn(first, grants.right)) }];
  });
}

/** The name of what a grant refers to, unless that is deleted. A deleted row may share its key with a live one. */
function liveName(db: Database, grant: Row, to: "role" | "right"): string | undefined {
  const { table, id, name } = db.names[`${to}s`];
  if (table === ABSENT) return textIn(grant, db.names.grants[to]);
  const rows = db.find(table)?.matching(id, cellOf(grant, db.names.grants[to])) ?? [];
  const row = [...rows].find((candidate) => isLive(db, `${to}s`, candidate));
  return row && textIn(row, name);
}

/** Where no grant at all leads to a role, or none to a right, the tables are not what the config takes them for. */
export function unresolvedGrants(db: Database): Gap[] {
  const { grants } = db.names;
  const rows = liveRows(db, "grants");
  const [first] = rows;
  return (["role", "right"] as const).flatMap((to): Gap[] => {
    const { table, id, name } = db.names[`${to}s`];
    const isResolved = (grant: Row): boolean => {
      if (table === ABSENT) return textIn(grant, grants[to]) !== undefined;
      const row = referredRow(db, grant, to);
      return row !== undefined && textIn(row, name) !== undefined;
    };
    if (!first?.writer || rows.some(isResolved)) return [];
    const { place } = sourceOf(first.writer);
    if (table === ABSENT) {
      const reason = `No row of "${grants.table}" names a ${to} in "${grants[to]}". Check "tables.grants.${to}" in ${CONFIG_FILE}.`;
      return [{ kind: "opaque", place, reason }];
    }
    const key = db.find(grants.table)?.schema.foreignKeys.find(({ columns }) => columns[0] === grants[to]);
    const advice =
      key?.parent === table && key.parentColumn !== id
        ? `Set "tables.${to}s.id" to "${key.parentColumn}"`
        : `If the ${to}s are seeded, check "tables.${to}s" and "tables.grants.${to}"`;
    const reason =
      `No row of "${grants.table}" leads to a ${to}: its "${grants[to]}" is never the "${id}" ` +
      `of a row of "${table}" that has a "${name}". ${advice} in ${CONFIG_FILE}.`;
    return [{ kind: "opaque", place, reason }];
  });
}

function extractPages(db: Database): Page[] {
  const { pages } = db.names;
  return liveRows(db, "pages").flatMap((row) => {
    const [path, source] = [textIn(row, pages.path), sourceIn(row, pages.path)];
    if (path === undefined || !source) return [];
    return [
      {
        path,
        isAdminOnly: isTrue(cellOf(row, pages.admin)),
        component: textIn(row, pages.component),
        ...source,
      },
    ];
  });
}

function extractRetired(db: Database, live: Set<string>): Retired[] {
  const column = db.names.rights.name;
  const retired = new Map<string, Retired>();
  // Latest first, so that a chain of renames leads to the present name.
  for (const { row, replacement, writer } of [...db.removals].reverse()) {
    const name = textIn(row, column);
    const next = replacement && isLive(db, "rights", replacement) ? textIn(replacement, column) : undefined;
    if (
      name === undefined ||
      name === next ||
      live.has(name) ||
      retired.has(name) ||
      !isLive(db, "rights", row)
    )
      continue;
    const renamedTo = next === undefined || live.has(next) ? next : retired.get(next)?.renamedTo;
    retired.set(name, { name, migration: fileOf(writer.site), renamedTo });
  }
  return byKey([...retired.values()], ({ name }) => name);
}
