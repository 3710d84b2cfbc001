import type { Lookup } from "../catalogue/lookup";
import { GUIDE_ARRAYS } from "../conventions/migrations";
import { columnsIn } from "../names/columns";
import { didYouMean, offer } from "../names/nearest";
import { own } from "../workspace/collections";
import { ABSENT, CONFIG_FILE, PRESETS, type Config, type Tables } from "../workspace/config";
import { resolveModule } from "../workspace/resolve-module";
import { textIn, type Tree } from "../workspace/tree";

type IsMentioned = (name: string) => boolean;

/** What the config says that the project shows to be wrong. */
export function misfitOf(config: Config, lookup: Lookup, tree: Tree): string | undefined {
  if (config.isForHistory) return undefined;
  const isMentioned: IsMentioned = (name) =>
    [...lookup.files].some((file) => {
      const text = textIn(tree, file);
      return /\W/.test(name) ? text.includes(name) : text.match(/\w+/g)?.includes(name);
    });
  return (
    wrongName(config, lookup, isMentioned) ??
    missingTable(config, lookup, isMentioned) ??
    wrongRole(config, lookup) ??
    missingModule(config, tree)
  );
}

/** A check whose file has moved would check nothing, in silence. */
function missingModule({ checks }: Config, tree: Tree): string | undefined {
  const lost = checks
    .map(({ module }) => module)
    .find((module) => module !== undefined && !tree.read(module));
  if (lost === undefined) return undefined;
  const meant = resolveModule(tree, ".", `./${lost}`);
  return `"checks" names the module ${lost}, which does not exist.${offer(meant === undefined ? [] : [meant])}`;
}

function wrongRole(config: Config, lookup: Lookup): string | undefined {
  const { roles } = lookup;
  // Without a table of roles, one that needs no grant is in no row.
  if (config.tables.roles.table === ABSENT) return undefined;
  const key = (["adminRole", "baseRole"] as const).find((candidate) => {
    const role = config[candidate];
    return (
      role &&
      role !== PRESETS[config.preset][candidate] &&
      !roles.includes(role) &&
      lookup.isCertain("roles", role)
    );
  });
  return key ? `"${key}" is "${config[key] ?? ""}", but the roles are ${roles.join(", ")}.` : undefined;
}

/** A table or column that the config names itself. */
function wrongName({ tables, preset }: Config, lookup: Lookup, isMentioned: IsMentioned): string | undefined {
  // Where no migration creates a table, they are made elsewhere and may have any names.
  const created = lookup.catalogue.createdTables;
  if (Object.keys(created).length === 0) return undefined;
  for (const subject of Object.keys(tables) as (keyof Tables)[]) {
    const names: Record<string, string> = tables[subject];
    const defaults: Record<string, string> = PRESETS[preset].tables[subject];
    const entries = Object.entries(names).flatMap(([key, given]) =>
      columnsIn(given).map((name) => ({ key, name })),
    );
    for (const { key, name } of entries) {
      const existing = key === "table" ? Object.keys(created) : own(created, tables[subject].table);
      const isImplied = name === ABSENT || name === defaults[key] || (key === "id" && name === names.name);
      const isInSchema = key === "table" && name.includes(".");
      if (isImplied || isInSchema || !existing || existing.includes(name) || isMentioned(name)) continue;
      return `"tables.${subject}.${key}" is "${name}", which no migration names.${didYouMean(name, existing)}`;
    }
  }
  return undefined;
}

/** Without this, an app that has other tables or none would get an empty catalogue that is called complete. */
function missingTable({ tables }: Config, lookup: Lookup, isMentioned: IsMentioned): string | undefined {
  const { catalogue, isComplete } = lookup;
  // What was not read may create any table, and the guide's arrays stand for the tables.
  const isSchemaSeen =
    isComplete ||
    (Object.keys(catalogue.createdTables).length > 0 &&
      catalogue.gaps.every(({ kind }) => kind !== "unreadable"));
  const missing = isSchemaSeen ? missingPart(tables, lookup, isMentioned) : undefined;
  return missing === undefined || Object.values(GUIDE_ARRAYS).some(({ variable }) => isMentioned(variable))
    ? undefined
    : `${missing} Set "tables" in ${CONFIG_FILE}. \`care-rights-audit init --dry-run\` looks for them.`;
}

function missingPart(
  tables: Tables,
  { catalogue, isComplete }: Lookup,
  isMentioned: IsMentioned,
): string | undefined {
  for (const subject of ["rights", "roles", "grants"] as const) {
    const { table } = tables[subject];
    if (
      table !== ABSENT &&
      catalogue[subject].length === 0 &&
      !own(catalogue.createdTables, table) &&
      !isMentioned(table)
    )
      return `There is no table of ${subject}: no migration creates or fills "${table}".`;
  }
  const { table, name } = tables.rights;
  const lacking = columnsIn(name).find(
    (column) => isComplete && own(catalogue.createdTables, table)?.includes(column) === false,
  );
  return lacking && `The table of rights "${table}" has no column "${lacking}".`;
}
