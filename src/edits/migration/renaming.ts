import type { Config } from "../../workspace/config";
import { quoted, type Renaming } from "../additions";
import { array, indented, key, sqlName, tableArgument, type Part } from "./code";
import type { Columns } from "./columns";

/** A foreign key need not cascade, so the rows that refer to the name are taken out and put back. */
export function renamingPart(renamed: Renaming[], config: Config, { referrers }: Columns): Part {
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
