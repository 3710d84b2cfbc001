import { declaring, HELD, migration, UNDECLARED, UNHELD } from "../support/project.mjs";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester.mjs";

// What PostgreSQL refuses is compared with PostgreSQL in test/catalogue. These cases are about the place.
testRule("valid-rights-migration", {
  filename: NEW_MIGRATION,
  valid: [
    declaring({ [UNDECLARED]: ["guest"] }),
    migration(`await q.bulkInsert("user_right", [{ name: "${HELD}" }], { ignoreDuplicates: true });`),
    `module.exports = { up() {}, down: (q) => q.bulkInsert("user_right", [{ name: "${HELD}" }]) };`,
  ],
  invalid: [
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
