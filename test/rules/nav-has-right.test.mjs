import { declaring, migration, MIGRATIONS } from "../support/project.mjs";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester.mjs";

const page = (fields) => migration(`await q.bulkInsert("nav_element", [{ ${fields} }]);`);

testRule("nav-has-right", {
  filename: NEW_MIGRATION,
  files: {
    [`${MIGRATIONS}/3-later.js`]: declaring({
      "frontend.dashboard.tags.view": ["user"],
      "frontend.dashboard.logs.view": [],
    }),
  },
  valid: [page('path: "tags"'), page('path: "users", admin: true'), page('path: "old", deleted: true')],
  invalid: [
    reports("undeclared", page('path: «"users"», admin: false')),
    reports("undeclared", page('path: «"Tags"»')),
    reports("ungranted", page('path: «"logs"»')),
  ],
});
