import { configFile, migration } from "../support/project.mjs";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester.mjs";

const checking = (name) => `socket.hasAccess(${name});`;
const filename = NEW_MIGRATION;

testRule("right-name-format", {
  files: configFile({ allowedNames: ["legacy.*"] }),
  valid: [
    ...["backend.socket.a.b.c", "frontend.a.b.c", "frontend.a.b_1.view.read-Only", "legacy.name"].map(
      (name) => checking(`"${name}"`),
    ),
    checking("`frontend.${route}`"),
    'log("not.a.right");',
    {
      filename,
      code: migration(
        'await q.bulkInsert("user_right", [{ name: "bad" }]); await q.bulkDelete("user_right", { name: "bad" });',
      ),
    },
  ],
  invalid: [
    ...[
      "backend.socket.a.b",
      "backend.socket.a.b.c.d",
      "backend.route.a.b.c",
      "frontend.a.b",
      "frontend.a..c",
      "frontend.a.1b.c",
      "frontend.a.b.c d",
      "",
    ].map((name) => reports("format", checking(`«"${name}"»`))),
    reports("format", checking('«"Frontend.dashboard.tags.edit"»'), {
      suggest: [["replace", "Frontend", "frontend"]],
    }),
    reports(
      "format",
      'const userRights = [{ name: «"bad"» }];\nconst roleRights = [{ role: "user", userRightName: «"bad"» }];',
      { filename },
    ),
  ],
});
