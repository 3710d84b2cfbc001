import { MIGRATION_WORDS } from "../conventions/new-code";
import { ABSENT, type Config, type Tables } from "../workspace/config";
import { quoted, type Additions, type Renaming } from "./additions";

/** What the rows of a migration need beside their names. */
export interface Filling {
  /** The columns of each table that take the present time. */
  stamps: Record<"rights" | "grants", string[]>;
  hasDescription: boolean;
  /** Where the database gives a new right no id: one after the highest, or one of these for each. */
  ids: "next" | string[] | undefined;
  /** The columns that refer to a right by its name, and so move with a renaming. */
  referrers: { table: string; column: string }[];
}

interface Part {
  data: string;
  up: string;
  down: string;
}

/** A migration or seeder that makes `additions`, and takes back only them. */
export function migrationText(
  { rights, grants, renamed = [] }: Additions,
  config: Config,
  filling: Filling,
): string {
  const parts = [
    ...(renamed.length > 0 ? [renamingPart(renamed, config, filling)] : []),
    ...(rights.length > 0 ? [rightsPart(rights, config, filling)] : []),
    ...(grants.length > 0 ? [grantsPart(grants, config, filling)] : []),
  ];
  const needsTime =
    (rights.length > 0 && filling.stamps.rights.length > 0) ||
    (grants.length > 0 && filling.stamps.grants.length > 0);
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

/** A foreign key need not cascade, so the rows that refer to the name are taken out and put back. */
function renamingPart(renamed: Renaming[], config: Config, { referrers }: Filling): Part {
  const { table, name } = config.tables.rights;
  const moves = referrers.map(({ table: other, column }, index) => {
    const rows = other === config.tables.grants.table ? "grants" : `rows${index}`;
    const sql = `SELECT * FROM ${sqlName(other, config)} WHERE ${sqlName(column, config)} = :from`;
    return {
      out: `const [${rows}] = await queryInterface.sequelize.query(${quoted(sql, "'")}, {
  replacements: { from },
  transaction,
});
await queryInterface.bulkDelete(${tableArgument(other)}, { ${key(column)}: from }, { transaction });`,
      back: `for (const row of ${rows}) {
  await queryInterface.bulkInsert(${tableArgument(other)}, [{ ...row, ${key(column)}: to }], { transaction });
}`,
    };
  });
  const update = `await queryInterface.bulkUpdate(${tableArgument(table)}, { ${key(name)}: to }, { ${key(name)}: from }, { transaction });`;
  const loop = (names: string): string =>
    `for (const { from, to } of renamedRights) await renameRight(queryInterface, ${names}, transaction);`;
  return {
    data: `${array(
      "renamedRights",
      renamed.map(({ from, to }) => ({ from, to })),
    )}

// The right keeps its grants, also those that were made at run time.
async function renameRight(queryInterface, from, to, transaction) {
${indented([...moves.map(({ out }) => out), update, ...moves.map(({ back }) => back)], 1)}
}`,
    up: loop("from, to"),
    down: loop("to, from"),
  };
}

function rightsPart(
  rights: Additions["rights"],
  config: Config,
  { stamps, hasDescription, ids }: Filling,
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

function grantsPart(grants: Additions["grants"], config: Config, { stamps }: Filling): Part {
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

function sqlName(name: string, { dialect }: Config): string {
  const mark = dialect === "postgres" ? '"' : "`";
  return name
    .split(".")
    .map((part) => mark + part.replaceAll(mark, mark + mark) + mark)
    .join(".");
}

function tableArgument(table: string): string {
  const [schema = "", name] = table.split(".");
  return name === undefined ? quoted(table) : `{ schema: ${quoted(schema)}, tableName: ${quoted(name)} }`;
}

function search(thing: "role" | "right", wanted: string, { name, deleted }: Tables["roles"]): string {
  const isLive = deleted === ABSENT ? "" : ` && !row${member(deleted)}`;
  return `const ${thing} = ${thing}s.find((row) => row${member(name)} === ${wanted}${isLive});
if (!${thing}) throw new Error(\`The ${thing} \${${wanted}} does not exist.\`);`;
}

function stamped(columns: string[]): string[] {
  return columns.map((column) => `${key(column)}: now`);
}

function array(name: string, entries: Record<string, string>[]): string {
  const objects = entries.map((entry) => {
    const properties = Object.entries(entry).map(
      ([property, value]) => `    ${property}: ${quoted(value)},\n`,
    );
    return `  {\n${properties.join("")}  },\n`;
  });
  return `const ${name} = [\n${objects.join("")}];`;
}

function key(column: string): string {
  return /^[A-Za-z_]\w*$/.test(column) ? column : quoted(column);
}

function member(column: string): string {
  return key(column) === column ? `.${column}` : `[${quoted(column)}]`;
}

function indented(statements: string[], depth = 3): string {
  return statements.join("\n").replace(/^/gm, "  ".repeat(depth));
}
