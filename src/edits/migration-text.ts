import type { Tables } from "../workspace/config";
import { quoted, type Additions } from "./additions";

/** A migration that makes `additions`, and takes back only them. */
export function migrationText({ rights, grants }: Additions, tables: Tables, hasTimestamps: boolean): string {
  const stamps = hasTimestamps ? ", createdAt: now, updatedAt: now" : "";
  const parts = [
    ...(rights.length > 0 ? [rightsPart(rights, tables, stamps)] : []),
    ...(grants.length > 0 ? [grantsPart(grants, tables, stamps)] : []),
  ];
  const up = [...(hasTimestamps ? ["const now = new Date();"] : []), ...parts.map((part) => part.up)];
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

interface Part {
  data: string;
  up: string;
  down: string;
}

function rightsPart(
  rights: Additions["rights"],
  { rights: { table, name, description } }: Tables,
  stamps: string,
): Part {
  return {
    data: array("userRights", rights),
    up: `await queryInterface.bulkInsert(
  ${quoted(table)},
  userRights.map((right) => ({ ${key(name)}: right.name, ${key(description)}: right.description${stamps} })),
  { transaction },
);`,
    down: `await queryInterface.bulkDelete(${quoted(table)}, { ${key(name)}: userRights.map((right) => right.name) }, { transaction });`,
  };
}

function grantsPart(
  grants: Additions["grants"],
  { roles, grants: { table, role, right } }: Tables,
  stamps: string,
): Part {
  const select = `SELECT * FROM "${roles.table.replaceAll('"', '""')}"`;
  const entries = grants.map((grant) => ({ role: grant.role, userRightName: grant.right }));
  return {
    data: `${array("roleRights", entries)}

async function grantRows(queryInterface, transaction) {
  const [roles] = await queryInterface.sequelize.query(${quoted(select, "'")}, { transaction });
  return roleRights.map((grant) => {
    const role = roles.find((row) => row${member(roles.name)} === grant.role && !row${member(roles.deleted)});
    if (!role) throw new Error(\`The role \${grant.role} does not exist.\`);
    return { ${key(role)}: role${member(roles.id)}, ${key(right)}: grant.userRightName };
  });
}`,
    up: `const grants = await grantRows(queryInterface, transaction);
await queryInterface.bulkInsert(
  ${quoted(table)},
  ${stamps === "" ? "grants" : `grants.map((grant) => ({ ...grant${stamps} }))`},
  { transaction },
);`,
    down: `for (const grant of await grantRows(queryInterface, transaction)) {
  await queryInterface.bulkDelete(${quoted(table)}, grant, { transaction });
}`,
  };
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

function indented(statements: string[]): string {
  return statements.join("\n").replace(/^/gm, "      ");
}
