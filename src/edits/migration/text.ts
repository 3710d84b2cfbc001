import { MIGRATION_WORDS } from "../../conventions/new-code";
import { ABSENT, type Config, type Tables } from "../../workspace/config";
import { quoted, type Additions } from "../additions";
import { array, indented, key, member, sqlName, tableArgument, type Part } from "./code";
import type { Columns } from "./columns";
import { renamingPart } from "./renaming";

/**
 * A migration or seeder that makes `additions`, and takes back only them. It inserts only what is missing, since a live
 * database may have rows that no migration made.
 */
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

function rightsPart(rights: Additions["rights"], config: Config, columns: Columns): Part {
  const { grants } = config.tables;
  const { table, id, name, description, deleted } = config.tables.rights;
  const list = MIGRATION_WORDS[config.preset].rights;
  const { hasDescription } = columns;
  const entries = rights.map((right) => ({
    name: right.name,
    ...(hasDescription && { description: right.description }),
  }));
  const cells = [
    `${key(name)}: right.name`,
    ...(hasDescription ? [`${key(description)}: right.description`] : []),
  ];
  const isSame = `row${member(name)} === right.name`;
  const deletion = (from: string, column: string): string =>
    `await queryInterface.bulkDelete(${tableArgument(from)}, { ${key(column)}: keys }, { transaction });`;
  return {
    data: array(list, entries),
    up: `${selection("rights", config)}
const missingRights = ${list}.filter((right) => !rights.some((row) => ${isSame}${notDeleted(deleted)}));
${insertion("right", cells, config, columns)}`,
    // Grants that were made at run time would keep the right from being deleted.
    down: `${selection("rights", config)}
const keys = rights.filter((row) => ${list}.some((right) => ${isSame})).map((row) => row${member(id)});
${deletion(grants.table, grants.right)}
${deletion(table, id)}`,
  };
}

function grantsPart(grants: Additions["grants"], config: Config, columns: Columns): Part {
  const {
    roles,
    rights,
    grants: { table, role, right, active, deleted },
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
  const cells = ["...grant", ...(active === ABSENT ? [] : [`${key(active)}: true`])];
  const isSame = [role, right]
    .map((column) => `row${member(column)} === grant${member(column)}`)
    .join(" && ");
  const isHeld = isSame + notDeleted(deleted) + (active === ABSENT ? "" : ` && row${member(active)}`);
  const deletion = (list: string): string => `for (const grant of ${list}) {
  await queryInterface.bulkDelete(${tableArgument(table)}, grant, { transaction });
}`;
  return {
    data: `${array(words.grants, entries)}

async function grantRows(queryInterface, transaction) {
${indented([...selections, rows], 1)}
}`,
    up: [
      selection("grants", config),
      `const missingGrants = (await grantRows(queryInterface, transaction)).filter(
  (grant) => !grants.some((row) => ${isHeld}),
);`,
      ...(deleted === ABSENT && active === ABSENT
        ? []
        : ["// A revoked grant may still have its row.", deletion("missingGrants")]),
      insertion("grant", cells, config, columns),
    ].join("\n"),
    down: deletion("await grantRows(queryInterface, transaction)"),
  };
}

/** Inserts the missing rights or grants, each with `cells`. Sequelize cannot insert an empty list. */
function insertion(
  thing: "right" | "grant",
  cells: string[],
  { tables }: Config,
  { ids, stamps }: Columns,
): string {
  const subject = `${thing}s` as const;
  const [list, id] = thing === "right" ? ["missingRights", tables.rights.id] : ["missingGrants", "id"];
  const isCounted = ids[subject] === "next";
  const newId = isCounted ? "++lastId" : 'require("node:crypto").randomUUID()';
  const row = [
    ...(ids[subject] ? [`${key(id)}: ${newId}`] : []),
    ...cells,
    ...stamps[subject].map((column) => `${key(column)}: now`),
  ];
  const statements = [
    ...(isCounted ? [`let lastId = Math.max(0, ...${subject}.map((row) => Number(row${member(id)})));`] : []),
    `const rows = ${list}.map((${thing}) => ({ ${row.join(", ")} }));`,
    `await queryInterface.bulkInsert(${tableArgument(tables[subject].table)}, rows, { transaction });`,
  ];
  return `if (${list}.length > 0) {\n${indented(statements, 1)}\n}`;
}

function notDeleted(deleted: string): string {
  return deleted === ABSENT ? "" : ` && !row${member(deleted)}`;
}

function selection(subject: "roles" | "rights" | "grants", config: Config): string {
  const sql = `SELECT * FROM ${sqlName(config.tables[subject].table, config)}`;
  return `const [${subject}] = await queryInterface.sequelize.query(${quoted(sql, "'")}, { transaction });`;
}

function search(thing: "role" | "right", wanted: string, { name, deleted }: Tables["roles"]): string {
  return `const ${thing} = ${thing}s.find((row) => row${member(name)} === ${wanted}${notDeleted(deleted)});
if (!${thing}) throw new Error(\`The ${thing} \${${wanted}} does not exist.\`);`;
}
