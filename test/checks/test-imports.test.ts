import { expect, test } from "vitest";
import { openProject } from "../../src/project/open";
import { importedByTests } from "../../src/project/test-imports";
import { HELD, project, UNDECLARED } from "../support/project";
import { write } from "../support/scratch";

test.each(["backend/tests/tags.js", "backend/src/tags.spec.js"])(
  "the digest for eslint --cache changes with a constant that only %s imports, and with nothing else",
  (file) => {
    const checking = 'const { EDIT } = require("../names"); socket.hasAccess(EDIT);';
    const root = project({ "backend/names.js": `exports.EDIT = "${HELD}";`, [file]: checking });
    const digestAfter = (changes) => importedByTests(openProject(write(root, changes)));
    const first = digestAfter({});
    expect(digestAfter({ [file]: `${checking} run();`, "backend/other.js": "run();" })).toEqual(first);
    expect(digestAfter({ "backend/names.js": `exports.EDIT = "${UNDECLARED}";` })).not.toEqual(first);
  },
);
