import { migration } from "../support/project.mjs";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester.mjs";

testRule("no-opaque-migration", {
  filename: NEW_MIGRATION,
  valid: [
    migration('await q.bulkInsert("setting", [{ value: process.env.URL }]);'),
    migration('await q.bulkInsert("user", [{ hash: await require("bcrypt").hash("x") }]);'),
    migration('await q.bulkInsert("user_right", [{ name: "a", description: process.env.TEXT }]);'),
    migration('await q.sequelize.query("CREATE EXTENSION IF NOT EXISTS pgcrypto");'),
  ],
  invalid: [
    reports("opaque", migration('await q.bulkInsert("user_right", [{ name: «process.env.RIGHT» }]);')),
    reports("opaque", migration('if («process.env.DEMO») await q.bulkDelete("role_right_matching", {});')),
    reports("opaque", migration('await q.bulkInsert("user_role", «require»("some-package").roles);')),
    reports("opaque", migration('await «q.sequelize.query»("DO $$ BEGIN DELETE FROM user_right; END $$");')),
  ],
});
