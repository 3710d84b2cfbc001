import { configFile, declaring } from "../support/project";
import { NEW_MIGRATION, testRule } from "../support/rule-tester";

testRule("policy-has-right", {
  filename: NEW_MIGRATION,
  files: configFile({ rolePolicy: { guest: { forbid: ["*.tags.*", "*.upload.*"], require: ["*.join"] } } }),
  valid: { "each pattern matches a right": declaring({ "backend.socket.document.upload.me": [] }) },
  invalid: {
    "a pattern that matches none": {
      code: declaring({ "backend.socket.document.uplaod.me": [] }),
      errors: [
        { messageId: "idle", line: 1, data: { role: "guest", pattern: "*.upload.*", offer: "", caveat: "" } },
      ],
    },
  },
});
