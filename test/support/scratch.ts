import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));

let base;

export function scratchFolder() {
  base ??= fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "care-rights-")));
  return fs.mkdtempSync(path.join(base, "case-"));
}

export function removeScratch() {
  if (base) fs.rmSync(base, { recursive: true, force: true });
  base = undefined;
}

/** Writes each file below `root`, or deletes it where its content is `null`. */
export function write(root, files) {
  for (const [file, content] of Object.entries(files)) {
    const target = path.join(root, file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    if (content === null) fs.rmSync(target, { recursive: true, force: true });
    else fs.writeFileSync(target, content);
  }
  return root;
}

export const read = (root, file) => fs.readFileSync(path.join(root, file), "utf8");

/** The bytes of every file below `root`, by path. */
export function filesIn(root) {
  const files = fs
    .readdirSync(root, { recursive: true })
    .filter((file) => !file.startsWith(`.git${path.sep}`) && fs.statSync(path.join(root, file)).isFile());
  return Object.fromEntries(
    files.sort().map((file) => [file.replaceAll(path.sep, "/"), fs.readFileSync(path.join(root, file))]),
  );
}

export const fixture = (name) => path.join(REPOSITORY, "fixtures", name);

/** A copy of a fixture app, with `changes` written into it. */
export function copyOf(name, changes = {}) {
  return write(write(scratchFolder(), filesIn(fixture(name))), changes);
}
