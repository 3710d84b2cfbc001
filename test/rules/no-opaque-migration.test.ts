import { migration } from "../support/project";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester";

testRule("no-opaque-migration", {
  filename: NEW_MIGRATION,
  valid: {
    "the environment in another table": migration(
      'await q.bulkInsert("setting", [{ value: process.env.URL }]);',
    ),
    "a package's result in another table": migration(
      'await q.bulkInsert("user", [{ hash: await require("bcrypt").hash("x") }]);',
    ),
    "an unknown description": migration(
      'await q.bulkInsert("user_right", [{ name: "a", description: process.env.TEXT }]);',
    ),
    "unknown SQL that changes no table": migration(
      'await q.sequelize.query("CREATE EXTENSION IF NOT EXISTS pgcrypto");',
    ),
  },
  invalid: {
    "a name from the environment": reports(
      "opaque",
      migration('await q.bulkInsert("user_right", [{ name: «process.env.RIGHT» }]);'),
    ),
    "a condition on the environment": reports(
      "opaque",
      migration('if («process.env.DEMO») await q.bulkDelete("role_right_matching", {});'),
    ),
    "roles from a package": reports(
      "opaque",
      migration('await q.bulkInsert("user_role", «require»("some-package").roles);'),
    ),
    "a block of SQL that deletes rights": reports(
      "opaque",
      migration('await «q.sequelize.query»("DO $$ BEGIN DELETE FROM user_right; END $$");'),
    ),
  },
});
