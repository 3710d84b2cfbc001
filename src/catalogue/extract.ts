import { compareText, groupBy, uniqueBy } from "../workspace/collections";
import { placeKey } from "../workspace/place";
import { fileOf, sourceOf } from "./places";
import { firstWith, isLive, liveRows, textIn } from "./rows";
import { isTrue } from "./sql/operators";
import type { Database } from "./tables/database";
import { cellOf, type Row } from "./tables/table";
import type { Catalogue, Grant, Page, Retired, Right, Role, Source } from "./types";

/** Reads the catalogue off the tables. */
export function extract(db: Database): Pick<Catalogue, "roles" | "rights" | "grants" | "pages" | "retired"> {
  const roles = extractRoles(db);
  const rights = extractRights(db);
  const live = new Set(rights.map(({ name }) => name));
  return {
    roles: byKey([...roles.values()], ({ name }) => name),
    rights: byKey(rights, ({ name }) => name),
    grants: byKey(
      extractGrants(db, roles).filter(({ right }) => live.has(right)),
      ({ right, role }) => `${right}\0${role}`,
    ),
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
  return first.writer && sourceOf(first.writer, cellOf(first, column).origin);
}

function extractRoles(db: Database): Map<string | undefined, Role> {
  const { id, name: column } = db.names.roles;
  return new Map(
    liveRows(db, "roles").flatMap((row) => {
      const name = textIn(row, column);
      return name === undefined ? [] : [[textIn(row, id), { name, source: sourceIn(row, column) }] as const];
    }),
  );
}

function extractRights(db: Database): Right[] {
  const { rights, grants } = db.names;
  const grantsByRight = groupBy(liveRows(db, "grants"), (row) => textIn(row, grants.right));
  return liveRows(db, "rights").flatMap((row) => {
    const [name, source] = [textIn(row, rights.name), sourceIn(row, rights.name)];
    if (name === undefined || !source) return [];
    const spelt = (grantsByRight.get(name) ?? []).flatMap((grant) => {
      const { writer } = firstWith(grant, [grants.right]);
      const { origin } = cellOf(grant, grants.right);
      const isSpeltAgain = writer && origin && origin !== cellOf(row, rights.name).origin;
      return isSpeltAgain ? [sourceOf(writer, origin).anchor] : [];
    });
    const spellings = uniqueBy([source.anchor, ...spelt], placeKey);
    return [{ name, description: textIn(row, rights.description) ?? "", ...source, spellings }];
  });
}

function extractGrants(db: Database, roles: Map<string | undefined, Role>): Grant[] {
  const { grants } = db.names;
  return liveRows(db, "grants").flatMap((row) => {
    const [role, right] = [roles.get(textIn(row, grants.role)), textIn(row, grants.right)];
    // A rename of the right leaves the grant where it was made.
    const first = firstWith(row, [grants.role, grants.deleted]);
    if (!role || right === undefined || !first.writer) return [];
    return [{ role: role.name, right, ...sourceOf(first.writer, cellOf(first, grants.right).origin) }];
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
