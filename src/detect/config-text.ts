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
    const defaults: Record<string, string> = PRESETS.sequelize.tables[subject as keyof typeof tables];
    const isImplied = ([key, name]: [string, string]): boolean =>
      name === ABSENT || (/^(id|description)$/.test(key) && name === defaults[key]);
    return entry(subject, Object.fromEntries(Object.entries(names).filter((pair) => !isImplied(pair))));
  });
  const checkEntries = checks.map(({ name, module, position, rest, property, kind, async }) =>
    inline({ name, module, position, rest, property, kind, async }),
  );

  const lines = [
    entry("$schema", `./${home === "." ? "" : `${home}/`}node_modules/${PACKAGE_NAME}/config.schema.json`),
    entry("preset", "sequelize"),
    entry("migrations", migrations[0] ?? null),
    seeders.length > 0 && entry("seeders", seeders[0]),
    entry("dialect", dialect),
    babel && entry("babel", true),
    Object.keys(aliases).length > 0 && entry("aliases", aliases),
    '// A grant refers to the "id" of a role and of a right. The code knows both by their "name".',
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

function inline(value: unknown): string {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).filter(([, member]) => member !== undefined);
  return `{ ${pairs.map(([key, member]) => `${JSON.stringify(key)}: ${inline(member)}`).join(", ")} }`;
}
