import { MIGRATION_WORDS } from "../../conventions/new-code";
import { ABSENT, type Config, type Tables } from "../../workspace/config";
import { quoted, type Additions } from "../additions";
import { array, indented, key, member, sqlName, tableArgument, type Part } from "./code";
import type { Columns } from "./columns";
import { renamingPart } from "./renaming";

/** A migration or seeder that makes `additions`, and takes back only them. */
export function migrationText(
  { rights, grants, renamed = [] }: Additions,
  config: Config,
  columns: Columns,
): string {
  const parts = [
    ...(renamed.length > 0 ? [renamingPart(renamed, config, columns)] : []),
    ...(rights.length > 0 ? [rightsPart(rights, config, columns)] : []),
    ...(grants.length > 0 ? [grantsPart(grants, config, columns)] : []),
  ];
  const needsTime =
    (rights.length > 0 && columns.stamps.rights.length > 0) ||
    (grants.length > 0 && columns.stamps.grants.length > 0);
  const up = [...(needsTime ? ["const now = new Date();"] : []), ...parts.map((part) => part.up)];
  return `"use strict";

${parts.map(({ data }) => data).join("\n\n")}

module.exports = {
  async up(queryInterface) {
    await queryInterface.sequelize.transaction(async (transaction) => {
${indented(up)}
    });
  },

  async down(queryInterface) {
    await queryInterface.sequelize.transaction(async (transaction) => {
${indented(parts.map(({ down }) => down).reverse())}
    });
  },
};
`;
}

function rightsPart(
  rights: Additions["rights"],
  config: Config,
  { stamps, hasDescription, ids }: Columns,
): Part {
  const { grants } = config.tables;
  const { table, id, name, description } = config.tables.rights;
  const list = MIGRATION_WORDS[config.preset].rights;
  const entries = rights.map((right, index) => ({
    ...(Array.isArray(ids) && { id: ids[index] ?? "" }),
    name: right.name,
    ...(hasDescription && { description: right.description }),
  }));
  const cells = [
    ...(ids ? [`${key(id)}: ${ids === "next" ? "lastId + 1 + index" : "right.id"}`] : []),
    `${key(name)}: right.name`,
    ...(hasDescription ? [`${key(description)}: right.description`] : []),
    ...stamped(stamps.rights),
  ];
  const deletion = (from: string, column: string): string =>
    `await queryInterface.bulkDelete(${tableArgument(from)}, { ${key(column)}: ${list}.map((right) => right.name) }, { transaction });`;
  const lastId = `${selection("rights", config)}
const lastId = Math.max(0, ...rights.map((row) => Number(row${member(id)})));
`;
  return {
    data: array(list, entries),
    up: `${ids === "next" ? lastId : ""}await queryInterface.bulkInsert(
  ${tableArgument(table)},
  ${list}.map((right${ids === "next" ? ", index" : ""}) => ({ ${cells.join(", ")} })),
  { transaction },
);`,
    // Grants that were made at run time would keep the right from being deleted.
    down: [...(id === name ? [deletion(grants.table, grants.right)] : []), deletion(table, name)].join("\n"),
  };
}

function grantsPart(grants: Additions["grants"], config: Config, { stamps }: Columns): Part {
  const {
    roles,
    rights,
    grants: { table, role, right, active },
  } = config.tables;
  const words = MIGRATION_WORDS[config.preset];
  const isByName = rights.id === rights.name;
  const entries = grants.map((grant) => ({ role: grant.role, [words.right]: grant.right }));
  const hasRoles = roles.table !== ABSENT;
  const selections = [
    ...(hasRoles ? [selection("roles", config)] : []),
    ...(isByName ? [] : [selection("rights", config)]),
  ];
  const searches = [
    ...(hasRoles ? [search("role", "grant.role", roles)] : []),
    ...(isByName ? [] : [search("right", `grant.${words.right}`, rights)]),
  ];
  const rightKey = isByName ? `grant.${words.right}` : `right${member(rights.id)}`;
  const row = `return { ${key(role)}: ${hasRoles ? `role${member(roles.id)}` : "grant.role"}, ${key(right)}: ${rightKey} };`;
  const rows = `return ${words.grants}.map((grant) => {\n${indented([...searches, row], 1)}\n});`;
  const cells = [...(active === ABSENT ? [] : [`${key(active)}: true`]), ...stamped(stamps.grants)];
  return {
    data: `${array(words.grants, entries)}

async function grantRows(queryInterface, transaction) {
${indented([...selections, rows], 1)}
}`,
    up: `const grants = await grantRows(queryInterface, transaction);
await queryInterface.bulkInsert(
  ${tableArgument(table)},
  ${cells.length === 0 ? "grants" : `grants.map((grant) => ({ ...grant, ${cells.join(", ")} }))`},
  { transaction },
);`,
    down: `for (const grant of await grantRows(queryInterface, transaction)) {
  await queryInterface.bulkDelete(${tableArgument(table)}, grant, { transaction });
}`,
  };
}

function selection(subject: "roles" | "rights", config: Config): string {
  const sql = `SELECT * FROM ${sqlName(config.tables[subject].table, config)}`;
  return `const [${subject}] = await queryInterface.sequelize.query(${quoted(sql, "'")}, { transaction });`;
}

function search(thing: "role" | "right", wanted: string, { name, deleted }: Tables["roles"]): string {
  const isLive = deleted === ABSENT ? "" : ` && !row${member(deleted)}`;
  return `const ${thing} = ${thing}s.find((row) => row${member(name)} === ${wanted}${isLive});
if (!${thing}) throw new Error(\`The ${thing} \${${wanted}} does not exist.\`);`;
}

function stamped(columns: string[]): string[] {
  return columns.map((column) => `${key(column)}: now`);
}
