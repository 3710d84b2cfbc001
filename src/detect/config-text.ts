import { ABSENT, PRESETS } from "../workspace/config";
import { PACKAGE_NAME } from "../workspace/package";
import type { Detection } from "./detect";

/** The config file for `detection`. It spells out what a reader should check, and leaves the rest to the preset. */
export function configText(detection: Detection): string {
  const { home, migrations, seeders, dialect, babel, aliases, tables, checks, adminRole, form } = detection;
  const entry = (key: string, value: unknown): string => `"${key}": ${inline(value)}`;
  const block = (key: string, [open, close]: "{}" | "[]", items: string[]): string =>
    `"${key}": ${open}${items.map((item) => `\n    ${item}`).join(",")}${items.length > 0 ? "\n  " : ""}${close}`;
  const tableEntries = Object.entries(tables).map(([subject, names]) => {
    if (names.table === ABSENT) return entry(subject, null);
    const defaults: Record<string, string> = PRESETS.sequelize.tables[subject as keyof typeof tables];
    const isImplied = ([key, name]: [string, string]): boolean =>
      name === ABSENT || (/^(id|description)$/.test(key) && name === defaults[key]);
    return entry(subject, Object.fromEntries(Object.entries(names).filter((pair) => !isImplied(pair))));
  });
  const checkEntries = checks.map(({ name, module, position, rest, property, builds, kind, async }) =>
    inline({ name, module, position, rest, property, builds, kind, async }),
  );

  const lines = [
    entry("$schema", `./${home === "." ? "" : `${home}/`}node_modules/${PACKAGE_NAME}/config.schema.json`),
    entry("preset", "sequelize"),
    entry("migrations", oneOrAll(migrations)),
    seeders.length > 0 && entry("seeders", oneOrAll(seeders)),
    entry("dialect", dialect),
    babel && entry("babel", true),
    Object.keys(aliases).length > 0 && entry("aliases", aliases),
    tables.roles.table === ABSENT || tables.rights.table === ABSENT
      ? '// Where a table is null, each grant holds the name itself. Otherwise it holds the "id", and the code knows the "name".'
      : '// A grant refers to the "id" of a role and of a right. The code knows both by their "name".',
    block("tables", "{}", tableEntries),
    "// The role that passes every check without a grant, if there is one.",
    entry("adminRole", adminRole ?? null),
    ...(form === undefined
      ? []
      : [
          "// All rights have this form today. Take the slashes away to require it.",
          `// ${entry("schema", [form])},`,
        ]),
    '// The functions that check a right, which is their argument at "position", counted from 0.',
    block("checks", "[]", checkEntries),
  ].filter((line) => line !== false);
  const withComma = (line: string, index: number): string =>
    line.startsWith("//") || index === lines.length - 1 ? line : `${line},`;
  return `{\n${lines.map((line, index) => `  ${withComma(line, index)}\n`).join("")}}\n`;
}

function oneOrAll(folders: string[]): string | string[] | null {
  return folders.length > 1 ? folders : (folders[0] ?? null);
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const pairs = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{ ${pairs.map(([key, member]) => `${JSON.stringify(key)}: ${inline(member)}`).join(", ")} }`;
}
