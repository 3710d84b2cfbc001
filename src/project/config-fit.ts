import type { Lookup } from "../catalogue/lookup";
import { didYouMean } from "../names/nearest";
import { own } from "../workspace/collections";
import { PRESETS, type Config, type Tables } from "../workspace/config";
import type { Tree } from "../workspace/tree";

/** What the config says that the migrations show to be wrong. */
export function misfitOf(config: Config, lookup: Lookup, tree: Tree): string | undefined {
  const preset = PRESETS[config.preset];
  for (const key of ["adminRole", "baseRole"] as const) {
    const role = config[key];
    if (role && role !== preset[key] && lookup.isComplete && !lookup.roles.includes(role))
      return `"${key}" is "${role}", but the roles are ${lookup.roles.join(", ")}.`;
  }
  // Where no migration creates a table, they are made elsewhere and may have any names.
  const created = lookup.catalogue.createdTables;
  if (Object.keys(created).length === 0) return undefined;
  const isMentioned = (name: string): boolean =>
    [...lookup.files].some((file) => tree.read(file)?.text?.match(/\w+/g)?.includes(name));

  for (const subject of Object.keys(config.tables) as (keyof Tables)[]) {
    const names = config.tables[subject];
    const defaults: Record<string, string> = preset.tables[subject];
    for (const [key, name] of Object.entries(names)) {
      const existing = key === "table" ? Object.keys(created) : own(created, names.table);
      if (
        name === defaults[key] ||
        (key === "id" && name === config.tables.rights.name) ||
        !existing ||
        existing.includes(name) ||
        /\W/.test(name) ||
        isMentioned(name)
      )
        continue;
      return `"tables.${subject}.${key}" is "${name}", which no migration names.${didYouMean(name, existing)}`;
    }
  }
  return undefined;
}
