import { ABSENT, type Config, type Preset, type Tables } from "../workspace/config";
import { quoted, type Additions } from "./additions";

/** What the rows of a migration need beside their names. */
export interface Filling {
  /** The columns of each table that take the present time. */
  stamps: Record<"rights" | "grants", string[]>;
  hasDescription: boolean;
  /** Where the database gives a new right no id: one after the highest, or one of these for each. */
  ids: "next" | string[] | undefined;
}

/** CARE's are those of its guide, by which `--in-place` finds the arrays again. */
const VOCABULARIES: Record<Preset, { rights: string; grants: string; right: string }> = {
  care: { rights: "userRights", grants: "roleRights", right: "userRightName" },
  sequelize: { rights: "newRights", grants: "newGrants", right: "right" },
};

interface Part {
  data: string;
  up: string;
  down: string;
}

/** A migration or seeder that makes `additions`, and takes back only them. */
export function migrationText({ rights, grants }: Additions, config: Config, filling: Filling): string {
  const parts = [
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

function rightsPart(
  rights: Additions["rights"],
  config: Config,
  { stamps, hasDescription, ids }: Filling,
): Part {
  const { table, id, name, description } = config.tables.rights;
  const list = VOCABULARIES[config.preset].rights;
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
    down: `await queryInterface.bulkDelete(${tableArgument(table)}, { ${key(name)}: ${list}.map((right) => right.name) }, { transaction });`,
  };
}

function grantsPart(grants: Additions["grants"], config: Config, { stamps }: Filling): Part {
  const {
    roles,
    rights,
    grants: { table, role, right },
  } = config.tables;
  const words = VOCABULARIES[config.preset];
  const isByName = rights.id === rights.name;
  const entries = grants.map((grant) => ({ role: grant.role, [words.right]: grant.right }));
  const selections = [selection("roles", config), ...(isByName ? [] : [selection("rights", config)])];
  const searches = [
    search("role", "grant.role", roles),
    ...(isByName ? [] : [search("right", `grant.${words.right}`, rights)]),
  ];
  const rightKey = isByName ? `grant.${words.right}` : `right${member(rights.id)}`;
  return {
    data: `${array(words.grants, entries)}

async function grantRows(queryInterface, transaction) {
${indented(selections, 1)}
  return ${words.grants}.map((grant) => {
${indented(searches, 2)}
    return { ${key(role)}: role${member(roles.id)}, ${key(right)}: ${rightKey} };
  });
}`,
    up: `const grants = await grantRows(queryInterface, transaction);
await queryInterface.bulkInsert(
  ${tableArgument(table)},
  ${stamps.grants.length === 0 ? "grants" : `grants.map((grant) => ({ ...grant, ${stamped(stamps.grants).join(", ")} }))`},
  { transaction },
);`,
    down: `for (const grant of await grantRows(queryInterface, transaction)) {
  await queryInterface.bulkDelete(${tableArgument(table)}, grant, { transaction });
}`,
  };
}

function selection(subject: "roles" | "rights", { tables, dialect }: Config): string {
  const mark = dialect === "postgres" ? '"' : "`";
  const sql = `SELECT * FROM ${tables[subject].table
    .split(".")
    .map((part) => mark + part.replaceAll(mark, mark + mark) + mark)
    .join(".")}`;
  return `const [${subject}] = await queryInterface.sequelize.query(${quoted(sql, "'")}, { transaction });`;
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
