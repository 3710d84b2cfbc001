import { configFile, declaring, MIGRATIONS } from "../support/project.mjs";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester.mjs";

const UPLOAD = "backend.socket.document.upload.me";

testRule("role-policy", {
  filename: NEW_MIGRATION,
  files: configFile({ rolePolicy: { guest: { forbid: ["*.upload.me*"] }, user: { require: [UPLOAD] } } }),
  valid: [
    declaring({ [UPLOAD]: ["user"] }),
    declaring({ [UPLOAD]: ["user", "teacher"], "frontend.a.b.upload": ["guest"] }),
  ],
  invalid: [
    reports(
      "forbidden",
      declaring({ [UPLOAD]: ["user", "guest"] }).replace(/(?<="guest","userRightName":)"[^"]+"/, "«$&»"),
    ),
    reports("missing", `const userRights = [{ name: «"${UPLOAD}"» }];`),
    { code: "const userRights = [];", errors: [{ messageId: "undeclared", line: 1 }] },
  ],
});

testRule("role-policy", {
  filename: `${MIGRATIONS}/1-rights.js`,
  files: configFile({ rolePolicy: { gast: { forbid: ["*"] } } }),
  valid: [],
  invalid: [{ code: declaring({}), errors: [{ messageId: "unknownRole" }] }],
});
