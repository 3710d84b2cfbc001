import { declaring, migration, MIGRATIONS } from "../support/project";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester";

const page = (fields) => migration(`await q.bulkInsert("nav_element", [{ ${fields} }]);`);

testRule("nav-has-right", {
  filename: NEW_MIGRATION,
  files: {
    [`${MIGRATIONS}/3-later.js`]: declaring({
      "frontend.dashboard.tags.view": ["user"],
      "frontend.dashboard.logs.view": [],
    }),
  },
  valid: [
    { name: "a page whose right a role holds", code: page('path: "tags"') },
    { name: "a page for admins", code: page('path: "users", admin: true') },
    { name: "a deleted page", code: page('path: "old", deleted: true') },
  ],
  invalid: [
    reports("undeclared", page('path: «"users"», admin: false'), { name: "a page without its right" }),
    reports("undeclared", page('path: «"Tags"»'), { name: "a path that differs from its right in case" }),
    reports("ungranted", page('path: «"logs"»'), { name: "a page whose right no role holds" }),
  ],
});
