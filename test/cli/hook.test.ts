import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { commit, git, project, PUBLISHED_COMMAND, UNDECLARED } from "../support/project";
import { read, REPOSITORY, write } from "../support/scratch";

const FAULT = `hasAccess("${UNDECLARED}").then(run);`;

test("the manual's pre-commit hook stops an error in a staged file, and nothing else", () => {
  const root = commit(project({ "old.js": FAULT, "notes.txt": "", ".gitignore": "node_modules" }));
  const [hook] = /#!\/bin\/sh[^`]*/.exec(read(REPOSITORY, "docs/adoption.md"));
  fs.writeFileSync(path.join(root, ".git/hooks/pre-commit"), hook, { mode: 0o755 });
  fs.mkdirSync(path.join(root, "frontend/node_modules/.bin"), { recursive: true });
  fs.symlinkSync(PUBLISHED_COMMAND, path.join(root, "frontend/node_modules/.bin/care-rights-audit"));

  expect(() => commit(root, { "notes.txt": null })).not.toThrow();
  expect(() => git(root, "commit", "--amend", "--message", "Reworded")).not.toThrow();
  expect(() => commit(root, { "fine.js": "run();", "README.md": "Text" })).not.toThrow();
  git(write(root, { "new.js": FAULT }), "add", "--all");
  expect(() => git(root, "commit", "--message", "Fault")).toThrow(/no-unknown-right/);
});
