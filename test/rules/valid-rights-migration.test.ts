import { declaring, HELD, migration, UNDECLARED, UNHELD } from "../support/project";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester";

const granting = (condition, after = "") =>
  migration(`await q.sequelize.query(\`INSERT INTO role_right_matching ("userRoleId", "userRightName")
  SELECT r.id, u.name FROM user_role r, user_right u WHERE ${condition}\`); ${after}`);

// What PostgreSQL refuses is compared with PostgreSQL in test/catalogue. These cases are about the place.
testRule("valid-rights-migration", {
  filename: NEW_MIGRATION,
  valid: {
    "a grant whose query finds no such right": granting(`r.name = 'guest' AND u.name = '${HELD}s'`),
    "a grant by a query": granting(`r.name = 'guest' AND u.name = '${HELD}'`),
    "a role that may be absent, in a list": granting(
      `r.name IN ('guest', 'reviewer') AND u.name = '${HELD}'`,
    ),
    "a role that is only asked for in a subquery": granting(
      `r.name = 'guest' AND u.name = '${HELD}' AND NOT EXISTS (SELECT 1 FROM user_role WHERE name = 'guests')`,
    ),
    "the guide's arrays for a new right": declaring({ [UNDECLARED]: ["guest"] }),
    "a duplicate that is ignored": migration(
      `await q.bulkInsert("user_right", [{ name: "${HELD}" }], { ignoreDuplicates: true });`,
    ),
    "a duplicate in down": `module.exports = { async up() {}, down: (q) => q.bulkInsert("user_right", [{ name: "${HELD}" }]) };`,
  },
  invalid: {
    "a role that is created only afterwards": reports(
      "invalid",
      granting(
        `r.name = '«reviewer»' AND u.name = '${HELD}'`,
        'await q.bulkInsert("user_role", [{ name: "reviewer" }]);',
      ),
    ),
    "a misspelt role in a list": reports(
      "invalid",
      granting(`r.name IN ('guest', '«mentors»') AND u.name = '${HELD}'`),
    ),
    "rights that exist already": reports(
      "invalid",
      `const userRights = [{ name: «"${HELD}"» }, { name: «"${UNHELD}"» }];`,
    ),
    "a grant that exists already": reports(
      "invalid",
      `const roleRights = [{ role: "teacher", userRightName: «"${HELD}"» }];`,
    ),
    "a grant of an undeclared right": reports(
      "invalid",
      `const roleRights = [{ role: "guest", userRightName: «"${UNDECLARED}"» }];`,
    ),
    "a grant to an unknown role": reports(
      "invalid",
      `const roleRights = [{ role: «"tutor"», userRightName: "${HELD}" }];`,
    ),
    "deleting a right that is granted": reports(
      "invalid",
      migration(`await «q.bulkDelete»("user_right", { name: "${HELD}" });`),
    ),
    "a transaction that is never committed": reports(
      "invalid",
      migration(
        `const transaction = await «q.sequelize.transaction»(); await q.bulkDelete("role_right_matching", {}, { transaction });`,
      ),
    ),
  },
});
