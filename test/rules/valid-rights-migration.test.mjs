import { declaring, HELD, migration, UNDECLARED, UNHELD } from "../support/project.mjs";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester.mjs";

const granting = (condition, after = "") =>
  migration(`await q.sequelize.query(\`INSERT INTO role_right_matching ("userRoleId", "userRightName")
  SELECT r.id, u.name FROM user_role r, user_right u WHERE ${condition}\`); ${after}`);

// What PostgreSQL refuses is compared with PostgreSQL in test/catalogue. These cases are about the place.
testRule("valid-rights-migration", {
  filename: NEW_MIGRATION,
  valid: [
    granting(`r.name = 'guest' AND u.name = '${HELD}s'`),
    granting(`r.name = 'guest' AND u.name = '${HELD}'`),
    granting(`r.name IN ('guest', 'reviewer') AND u.name = '${HELD}'`),
    granting(
      `r.name = 'guest' AND u.name = '${HELD}' AND NOT EXISTS (SELECT 1 FROM user_role WHERE name = 'guests')`,
    ),
    declaring({ [UNDECLARED]: ["guest"] }),
    migration(`await q.bulkInsert("user_right", [{ name: "${HELD}" }], { ignoreDuplicates: true });`),
    `module.exports = { async up() {}, down: (q) => q.bulkInsert("user_right", [{ name: "${HELD}" }]) };`,
  ],
  invalid: [
    reports(
      "invalid",
      granting(
        `r.name = '«reviewer»' AND u.name = '${HELD}'`,
        'await q.bulkInsert("user_role", [{ name: "reviewer" }]);',
      ),
    ),
    reports("invalid", granting(`r.name IN ('guest', '«mentors»') AND u.name = '${HELD}'`)),

    reports("invalid", `const userRights = [{ name: «"${HELD}"» }, { name: «"${UNHELD}"» }];`),
    reports("invalid", `const roleRights = [{ role: "teacher", userRightName: «"${HELD}"» }];`),
    reports("invalid", `const roleRights = [{ role: "guest", userRightName: «"${UNDECLARED}"» }];`),
    reports("invalid", `const roleRights = [{ role: «"tutor"», userRightName: "${HELD}" }];`),
    reports("invalid", migration(`await «q.bulkDelete»("user_right", { name: "${HELD}" });`)),
    reports(
      "invalid",
      migration(
        `const transaction = await «q.sequelize.transaction»(); await q.bulkDelete("role_right_matching", {}, { transaction });`,
      ),
    ),
  ],
});
