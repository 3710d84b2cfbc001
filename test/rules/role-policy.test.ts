import { configFile, declaring, MIGRATIONS } from "../support/project";
import { NEW_MIGRATION, reports, testRule } from "../support/rule-tester";

const UPLOAD = "backend.socket.document.upload.me";

testRule("role-policy", {
  filename: NEW_MIGRATION,
  files: configFile({ rolePolicy: { guest: { forbid: ["*.upload.me*"] }, user: { require: [UPLOAD] } } }),
  valid: {
    "a required grant": declaring({ [UPLOAD]: ["user"] }),
    "a grant that no pattern forbids": declaring({
      [UPLOAD]: ["user", "teacher"],
      "frontend.a.b.upload": ["guest"],
    }),
  },
  invalid: {
    "a forbidden grant": reports(
      "forbidden",
      declaring({ [UPLOAD]: ["user", "guest"] }).replace(/(?<="guest","userRightName":)"[^"]+"/, "«$&»"),
    ),
    "a required grant that is missing": reports("missing", `const userRights = [{ name: «"${UPLOAD}"» }];`),
    "a required right that is not declared": {
      code: "const userRights = [];",
      errors: [{ messageId: "undeclared", line: 1 }],
    },
  },
});

testRule("role-policy", {
  filename: `${MIGRATIONS}/1-rights.js`,
  files: configFile({ rolePolicy: { gast: { forbid: ["*"] } } }),
  invalid: { "a role that does not exist": { code: declaring({}), errors: [{ messageId: "unknownRole" }] } },
});
