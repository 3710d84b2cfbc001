import { configFile, migration } from "../support/project";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester";

const checking = (right) => `socket.hasAccess(${right});`;
const filename = NEW_MIGRATION;

testRule("right-name-format", {
  files: configFile({ allowedNames: ["legacy.*"] }),
  valid: [
    ...Object.entries({
      "a backend name of five parts": "backend.socket.a.b.c",
      "a frontend name of four parts": "frontend.a.b.c",
      "a qualifier, digits, _ and -": "frontend.a.b_1.view.read-Only",
      "an allowed legacy name": "legacy.name",
    }).map(([name, right]) => ({ name, code: checking(`"${right}"`) })),
    { name: "a name that is known in part", code: checking("`frontend.${route}`") },
    { name: "a dotted string that is no right", code: 'log("not.a.right");' },
    {
      name: "a bad name that is deleted again",
      filename,
      code: migration(
        'await q.bulkInsert("user_right", [{ name: "bad" }]); await q.bulkDelete("user_right", { name: "bad" });',
      ),
    },
  ],
  invalid: [
    ...Object.entries({
      "too few backend parts": "backend.socket.a.b",
      "too many backend parts": "backend.socket.a.b.c.d",
      "a wrong fixed part": "backend.route.a.b.c",
      "too few frontend parts": "frontend.a.b",
      "an empty part": "frontend.a..c",
      "a part that starts with a digit": "frontend.a.1b.c",
      "a space": "frontend.a.b.c d",
      "an empty name": "",
    }).map(([name, right]) => reports("format", checking(`«"${right}"»`), { name })),
    reports("format", checking('«"Frontend.dashboard.tags.edit"»'), {
      name: "a fixed part in the wrong case",
      suggest: [["replace", "Frontend", "frontend"]],
    }),
    reports(
      "format",
      'const userRights = [{ name: «"bad"» }];\nconst roleRights = [{ role: "user", userRightName: «"bad"» }];',
      { name: "both the declaration and the grant", filename },
    ),
  ],
});
