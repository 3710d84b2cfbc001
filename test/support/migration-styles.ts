// Many ways to write each step of a migration. In all of them `o` holds the options, with the transaction if there is one.

const js = JSON.stringify;
const quoted = (names) => names.map((name) => `'${name}'`).join(", ");
const query = (text, options = "") => `await q.sequelize.query(${js(text)}, { ...o, ${options} });`;
const select = (text, options = "") =>
  `await q.sequelize.query(${js(text)}, { ...o, type: QueryTypes.SELECT, ${options} })`;
const roleId = (role) => `await q.rawSelect("user_role", { ...o, where: { name: ${js(role)} } }, ["id"])`;
const insertRights = (rows, options = "") =>
  `await q.bulkInsert("user_right", ${rows}, { ...o, ${options} });`;
const insertGrants = (rows, options = "") =>
  `await q.bulkInsert("role_right_matching", ${rows}, { ...o, ${options} });`;
const deleteGrants = (where) => `await q.bulkDelete("role_right_matching", ${where}, o);`;

const STAMPS = '"createdAt", "updatedAt"';
const INTO_RIGHTS = `INSERT INTO user_right (name, description, ${STAMPS})`;
const INTO_GRANTS = `INSERT INTO "role_right_matching" ("userRoleId", "userRightName", ${STAMPS})`;
const rightValues = (rights) =>
  rights.map((name) => `('${name}', 'it''s ${name}', NOW(), CURRENT_TIMESTAMP)`).join(", ");

export const STEP_STYLES = {
  declare: ({ rights }) => [
    insertRights(`${js(rights)}.map((name) => right(name, \`about \${name}\`))`),
    `const userRights = ${js(rights.map((name) => ({ name, description: "d" })))}; ${insertRights("await Promise.all(userRights.map(async (row) => ({ ...row, ...stamps })))")}`,
    `for (const name of ${js(rights)}) ${insertRights("[Object.assign(right(name), { deleted: false })]")}`,
    `const rows = []; Object.entries(${js(Object.fromEntries(rights.map((name) => [name, name.toUpperCase()])))}).forEach(([name, text]) => rows.push(right(name, text))); ${insertRights("rows")}`,
    insertRights(`${js(rights.join(" "))}.split(" ").map((name) => right(name))`, "ignoreDuplicates: true"),
    insertRights(
      `${js(rights)}.map((name) => right(name, "again"))`,
      'updateOnDuplicate: ["description"], upsertKeys: ["name"]',
    ),
    `const known = new Set((${select("SELECT name FROM user_right")}).map(({ name }) => name)); const fresh = ${js(rights)}.filter((name) => !known.has(name)); if (fresh.length > 0) ${insertRights("fresh.map((name) => right(name))")}`,
    query(`${INTO_RIGHTS} VALUES ${rightValues(rights)};`),
    query(`${INTO_RIGHTS} VALUES ${rightValues(rights)} ON CONFLICT DO NOTHING`),
    query(
      `${INTO_RIGHTS} VALUES ${rightValues(rights)} ON CONFLICT (name) DO UPDATE SET deleted = false, description = excluded.description`,
    ),
    `for (const name of ${js(rights)}) ${query(`${INTO_RIGHTS} SELECT :name, '', :now, :now WHERE NOT EXISTS (SELECT 1 FROM user_right WHERE name = :name)`, "replacements: { name, now: new Date() }")}`,
    query(`${INTO_RIGHTS} SELECT n, upper(n), now(), now() FROM unnest(ARRAY[${quoted(rights)}]) AS n`),
    query(`${INTO_RIGHTS} ${rights.map((name) => `SELECT '${name}', '', now(), now()`).join(" UNION ALL ")}`),
    query(`${INTO_RIGHTS} VALUES ($1, $2, now(), now())`, `bind: [${js(rights[0])}, "bound"]`),
  ],
  grant: ({ rights, role }) => [
    `const id = ${roleId(role)}; ${insertGrants(`${js(rights)}.map((name) => grant(id, name))`)}`,
    `const [roles] = await q.sequelize.query("SELECT * FROM user_role", o); const ids = roles.reduce((all, { id, name }) => ({ ...all, [name]: id }), {}); ${insertGrants(`${js(rights)}.map((name) => grant(ids.${role}, name))`)}`,
    `const [found] = ${select("SELECT id FROM user_role WHERE name = ? ORDER BY id LIMIT 1", `replacements: [${js(role)}]`)}; if (!found) throw new Error("no role"); for (let i = 0; i < ${rights.length}; i++) ${insertGrants(`[grant(found.id, ${js(rights)}[i])]`, "ignoreDuplicates: true")}`,
    `const roles = ${select("SELECT * FROM user_role")}; const rows = roles.filter((row) => row.name === ${js(role)} && !row.deleted).flatMap(({ id }) => ${js(rights)}.map((name) => grant(id, name))); if (rows.length) ${insertGrants("rows")}`,
    query(
      `${INTO_GRANTS} SELECT r.id, i.name, now(), now() FROM user_role r, user_right i WHERE r.name = '${role}' AND i.name IN (${quoted(rights)})`,
    ),
    query(
      `${INTO_GRANTS} VALUES ((SELECT id FROM user_role WHERE name = '${role}'), '${rights[0]}', now(), now()) ON CONFLICT ("userRoleId", "userRightName") DO NOTHING`,
    ),
    query(
      `WITH wanted AS (SELECT id FROM public.user_role WHERE lower(name) = :role) ${INTO_GRANTS} SELECT id, v.name, now(), now() FROM wanted CROSS JOIN (VALUES ${rights.map((name) => `('${name}')`).join(", ")}) AS v(name)`,
      `replacements: { role: ${js(role)} }`,
    ),
    query(
      `${INTO_GRANTS} SELECT r.id, g."userRightName", now(), now() FROM role_right_matching g JOIN user_role o ON o.id = g."userRoleId" AND o.name = 'teacher' JOIN user_role r ON r.name = '${role}' ON CONFLICT DO NOTHING`,
    ),
  ],
  revoke: ({ rights, role }) => [
    deleteGrants(`{ userRoleId: ${roleId(role)}, userRightName: ${js(rights)} }`),
    deleteGrants(`{ userRightName: { [Op.in]: ${js(rights)} } }`),
    deleteGrants(
      `{ [Sequelize.Op.and]: [{ userRightName: { [Op.startsWith]: ${js(rights[0].slice(0, 3))} } }, { userRoleId: { [Op.ne]: ${roleId(role)} } }] }`,
    ),
    `await q.bulkUpdate("role_right_matching", { deleted: true }, { userRightName: ${js(rights[0])} }, o);`,
    query(
      `DELETE FROM role_right_matching WHERE "userRightName" IN (:rights) AND "userRoleId" IN (SELECT id FROM user_role WHERE name = :role)`,
      `replacements: ${js({ rights, role })}`,
    ),
    query(
      `delete from role_right_matching as g using user_role as r where r.id = g."userRoleId" and r.name = '${role}'`,
    ),
    query(
      `DELETE FROM role_right_matching WHERE "userRightName" IN (SELECT "userRightName" FROM role_right_matching GROUP BY 1 HAVING count(*) > 1)`,
    ),
  ],
  rename: ({ rights: [from], fresh }) => [
    `await q.bulkUpdate("user_right", { name: ${js(fresh)}, updatedAt: new Date() }, { name: ${js(from)} }, o);`,
    `await q.bulkUpdate("user_right", { name: Sequelize.literal("name || '.v2'") }, { name: { [Op.eq]: ${js(from)} } }, o);`,
    query(`UPDATE user_right SET name = CASE name WHEN '${from}' THEN '${fresh}' ELSE name END`),
    query(`UPDATE user_right SET name = replace(name, '${from}', '${fresh}') WHERE name LIKE '${from}%'`),
    `${insertRights(`[right(${js(fresh)})]`)} await q.bulkUpdate("role_right_matching", { userRightName: ${js(fresh)} }, { userRightName: ${js(from)} }, o); await q.bulkDelete("user_right", { name: ${js(from)} }, o);`,
  ],
  delete: ({ rights }) => [
    `${deleteGrants(`{ userRightName: ${js(rights)} }`)} await q.bulkDelete("user_right", { name: ${js(rights)} }, o);`,
    `await q.bulkDelete("user_right", { [Op.or]: ${js(rights)}.map((name) => ({ name })) }, o);`,
    `await q.bulkUpdate("user_right", { deleted: true }, { name: ${js(rights)} }, o);`,
    query(
      `DELETE FROM role_right_matching WHERE "userRightName" = '${rights[0]}'; DELETE FROM user_right WHERE name = '${rights[0]}';`,
    ),
    query(
      `DELETE FROM user_right i WHERE NOT EXISTS (SELECT 1 FROM role_right_matching g WHERE g."userRightName" = i.name)`,
    ),
    query(`UPDATE user_right SET deleted = NOT deleted WHERE name = ANY(ARRAY[${quoted(rights)}])`),
  ],
  role: ({ newRole, role }) => [
    `await q.bulkInsert("user_role", [{ ...stamps, name: ${js(newRole)} }], o);`,
    query(`INSERT INTO user_role (${STAMPS}, name) VALUES (now(), now(), '${newRole}')`),
    `const [{ id }] = await q.bulkInsert("user_role", [{ name: ${js(newRole)}, ...stamps }], { ...o, returning: ["id"] }); ${query(`${INTO_GRANTS} SELECT :id, name, now(), now() FROM user_right WHERE deleted IS NOT TRUE`, "replacements: { id }")}`,
    `await q.bulkUpdate("user_role", { name: ${js(newRole)} }, { name: ${js(role)} }, o);`,
    query(`UPDATE user_role SET deleted = true WHERE name = '${role}'`),
    `await q.bulkDelete("user_role", { name: ${js(role)} }, o);`,
  ],
  page: ({ role }) => [
    `await q.bulkInsert("nav_element", [{ path: ${js(role)}, admin: ${role === "admin"}, ...stamps }], o);`,
    query(`UPDATE nav_element SET admin = NOT admin, deleted = (path = '${role}')`),
  ],
  // These are beyond what the catalogue evaluates, and it must say so.
  exotic: ({ rights, fresh }) => [
    query(`DO $$ BEGIN ${INTO_RIGHTS} VALUES ('${fresh}', '', now(), now()); END $$`),
    query(
      `DELETE FROM role_right_matching WHERE "userRightName" IN (SELECT name FROM user_right EXCEPT SELECT 'a')`,
    ),
    `class Seed { rows = ${js([fresh])}; } ${insertRights("new Seed().rows.map((name) => right(name))")}`,
    `if (!process.env.KEEP_GRANTS) ${deleteGrants(`{ userRightName: ${js(rights)} }`)}`,
  ],
};

/** Ways to run the steps of one migration. */
export const FRAMES = [
  (steps) => `const o = {};\n${steps}`,
  (steps) =>
    `await q.sequelize.transaction(async (transaction) => { const o = { transaction };\n${steps}\n});`,
  (steps) =>
    `const t = await q.sequelize.transaction(); const o = { transaction: t };\ntry {\n${steps}\nawait t.commit(); } catch (error) { await t.rollback(); throw error; }`,
  (steps) => `const apply = async (o = {}) => {\n${steps}\n};\nreturn Promise.resolve().then(() => apply());`,
  (steps) =>
    `const o = {};\nif ((${select("SELECT name FROM user_right")}).length % 4 === 0) return;\n${steps}`,
  (steps) =>
    `try { await q.sequelize.transaction(async (transaction) => { const o = { transaction };\n${steps}\n}); } catch { /* swallowed */ }`,
];
