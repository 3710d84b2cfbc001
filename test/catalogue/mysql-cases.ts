// Each case has the bodies of its migrations, and the grants that MariaDB 10.11 then holds, or `fails`.

const sql = (text, options = "{}") => `await q.sequelize.query(${JSON.stringify(text)}, ${options});`;
const roles = (...names) =>
  `await q.bulkInsert("roles", ${JSON.stringify(names.map((name) => ({ name })))});`;
const grant = (role, right) => `await q.bulkInsert("grants", [{ roleId: ${role}, rightId: ${right} }]);`;
const unless = (name, body) =>
  `try { ${body} } catch (error) { if (error.name !== "Sequelize${name}Error") throw error; } ${grant(1, 1)}`;
const WITH_PARENTS = `await q.addColumn("roles", "parent", { type: Sequelize.INTEGER.UNSIGNED, references: { model: "roles" } });`;
const family = (rows) => WITH_PARENTS + sql(`INSERT INTO roles (id, name, parent) VALUES ${rows}`);

export const TABLES = `
  const id = { type: Sequelize.INTEGER.UNSIGNED, primaryKey: true, autoIncrement: true };
  const refers = (model) => ({ type: Sequelize.INTEGER.UNSIGNED, references: { model }, onDelete: "CASCADE" });
  await q.createTable("roles", { id, name: { type: Sequelize.STRING, unique: true }, active: Sequelize.BOOLEAN }, { charset: "utf8mb4" });
  ${sql("CREATE TABLE `rights` (`id` int(11) unsigned NOT NULL AUTO_INCREMENT, `name` varchar(40) CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci NOT NULL COMMENT 'x', `deletedAt` datetime DEFAULT NULL, PRIMARY KEY (`id`) USING BTREE, UNIQUE KEY `one` (`name`)) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4")}
  await q.createTable("grants", { roleId: refers("roles"), rightId: refers("rights") });
  ${roles("boss", "clerk")} await q.bulkInsert("rights", [{ name: "read" }, { name: "write" }]);`;

export const CASES = {
  "the id that bulkInsert returns": [`const first = ${roles("a", "b")} ${grant("first + 1", 1)}`, ["b read"]],
  "the id that a query returns": [
    `const [id] = ${sql('INSERT INTO roles (name) VALUES ("a")')} ${grant("id", '"2"')}`,
    ["a write"],
  ],
  "an explicit id, after which the counter goes on": [
    `await q.bulkInsert("roles", [{ id: 10, name: "a" }]); ${roles("b")} ${grant(11, 1)}`,
    ["b read"],
  ],
  "NULL for an id": [`${sql("INSERT INTO roles VALUES (NULL, 'a', 1)")} ${grant(3, 1)}`, ["a read"]],
  "INSERT IGNORE, which loses ids": [
    `${sql("INSERT IGNORE INTO roles (name) VALUES ('BOSS'), ('a')")} ${roles("b")} ${grant(3, 1)} ${grant(5, 2)}`,
    ["a read", "b write"],
  ],
  "ignoreDuplicates with nothing new": [
    `await q.bulkInsert("roles", [{ name: "boss" }], { ignoreDuplicates: true }); ${roles("a")} ${grant(4, 1)}`,
    ["a read"],
  ],
  "INSERT … SELECT, which reserves ids in batches": [
    `${sql("INSERT INTO roles (name) SELECT name FROM rights")} ${roles("a")} ${grant(6, 1)}`,
    ["a read"],
  ],
  "ON DUPLICATE KEY UPDATE": [
    `${sql("INSERT INTO roles (id, name) VALUES (1, 'chief') ON DUPLICATE KEY UPDATE name = VALUES(name)")} ${grant(1, 1)}`,
    ["chief read"],
  ],
  updateOnDuplicate: [
    `await q.bulkInsert("roles", [{ id: 2, name: "aide" }], { updateOnDuplicate: ["name"] }); ${grant(2, 1)}`,
    ["aide read"],
  ],
  "names and text in any letter case": [
    sql(
      "insert into grants (ROLEID, rightid) select r.ID, p.id from roles r join rights p on p.Name = 'READ' where r.name like 'B%'",
    ),
    ["boss read"],
  ],
  "booleans as numbers": [
    `await q.bulkUpdate("roles", { active: true }, { id: 2 }); const [[role]] = ${sql("SELECT * FROM roles WHERE active = 1")} ${grant("role.id", "role.active")}`,
    ["clerk read"],
  ],
  "a count as a number": [
    `const [{ n }] = ${sql("SELECT COUNT(*) AS n FROM roles", '{ type: "SELECT" }')} ${grant("n + 0", 1)}`,
    ["clerk read"],
  ],
  "a date of deletion": [
    `${grant(1, 1)} ${grant(1, 2)} ${sql("UPDATE rights SET deletedAt = NOW() WHERE name = ?", '{ replacements: ["read"] }')}`,
    ["boss write"],
  ],
  "TRUNCATE without checks of foreign keys": [
    `${sql("SET FOREIGN_KEY_CHECKS = 0")} ${sql("TRUNCATE TABLE roles")} ${sql("SET FOREIGN_KEY_CHECKS = 1")} ${roles("a")} ${grant(1, 1)}`,
    ["a read"],
  ],
  "a caught error, which aborts no transaction": [
    `await q.sequelize.transaction(async (transaction) => { await q.bulkInsert("grants", [{ roleId: 1, rightId: 1 }], { transaction });
      await q.bulkInsert("roles", [{ name: "boss" }], { transaction }).catch(() => {}); });`,
    ["boss read"],
  ],
  "a change to a table, which commits": [
    `const transaction = await q.sequelize.transaction(); await q.bulkInsert("grants", [{ roleId: 1, rightId: 1 }], { transaction });
      await q.addColumn("roles", "note", { type: Sequelize.TEXT, after: "name" }, { transaction }); await transaction.rollback();`,
    ["boss read"],
  ],
  "a missing parent in the row before a duplicate": [
    unless("ForeignKeyConstraint", family("(3, 'a', 9), (4, 'boss', 1)")),
    ["boss read"],
  ],
  "a duplicate in the row before a missing parent": [
    unless("UniqueConstraint", family("(3, 'boss', 1), (4, 'a', 9)")),
    ["boss read"],
  ],
  "an update that loses a parent before it makes a duplicate": [
    unless("ForeignKeyConstraint", WITH_PARENTS + sql("UPDATE roles SET name = 'a', parent = 9")),
    ["boss read"],
  ],
  "a row that refers to an earlier one of its statement": [
    `${family("(3, 'a', 3), (4, 'b', 3)")} ${grant(4, 1)}`,
    ["b read"],
  ],
  "a row that refers to a later one of its statement": [family("(3, 'a', 4), (4, 'b', 1)"), "fails"],
  "deleting a child, and then its parent in the same statement": [
    `${family("(4, 'a', 1), (3, 'b', 4)")} ${sql("DELETE FROM roles WHERE id > 2")} ${grant(1, 1)}`,
    ["boss read"],
  ],
  "deleting a parent, and then its child in the same statement": [
    family("(3, 'a', 1), (4, 'b', 3)") + sql("DELETE FROM roles WHERE id > 2"),
    "fails",
  ],
  "a duplicate in another letter case": [roles("Clerk"), "fails"],
  "a grant to an id that no role has": [grant(7, 1), "fails"],
  "TRUNCATE of a table that others refer to": [sql("TRUNCATE roles"), "fails"],
};
