import { execFile, execFileSync } from "node:child_process";
import path from "node:path";
import { audit } from "../../src/audit/audit";
import { openProject } from "../../src/project/open";
import { REPOSITORY, scratchFolder, write } from "./scratch";

export const MIGRATIONS = "backend/db/migrations";
export const PUBLISHED_COMMAND = path.join(REPOSITORY, "dist/bundle/cli.js");

export const HELD = "frontend.dashboard.tags.edit";
export const UNHELD = "frontend.dashboard.tags.purge";
export const UNDECLARED = "frontend.dashboard.tags.rename";

/** A migration with only the guide's two arrays. `rights` maps each name to the roles that get it. */
export function declaring(rights) {
  const lines = (entries) => entries.map((entry) => `  ${JSON.stringify(entry)},\n`).join("");
  const names = Object.keys(rights);
  const grants = names.flatMap((name) => rights[name].map((role) => ({ role, userRightName: name })));
  return `const userRights = [\n${lines(names.map((name) => ({ name, description: "" })))}];\nconst roleRights = [\n${lines(grants)}];\n`;
}

/** A migration whose `up` is `body`, with `q` for the query interface. */
export function migration(body, top = "") {
  return `${top}module.exports = { async up(q, Sequelize) {\n${body}\n}, async down() {} };\n`;
}

/** A small project with `files` in it. */
export function project(files = {}) {
  return write(scratchFolder(), {
    [`${MIGRATIONS}/1-rights.js`]: declaring({
      [HELD]: ["teacher"],
      [UNHELD]: [],
      "backend.socket.tag.list.all": ["teacher", "mentor"],
      "backend.socket.tag.list.me": ["user"],
    }),
    ...files,
  });
}

export const configFile = (config) => ({ "care-rights.config.json": JSON.stringify(config) });

/** An audit survives a bug in the analysis of one file. A test must not. */
export function auditOf(root) {
  const report = audit(openProject(root));
  const crash = report.findings.find(({ message }) => message.includes("failed unexpectedly"));
  if (crash) throw new Error(`${crash.file}: ${crash.message} CARE_RIGHTS_DEBUG=1 shows where.`);
  return report;
}

export const catalogueOf = (root) => openProject(root).lookup().catalogue;

/** Findings as `file:line rule`, less the unused rights that most small projects have. */
export function brief({ findings }) {
  return findings
    .filter(({ rule }) => rule !== "no-unused-right")
    .map(({ file, line, rule }) => `${file}:${line} ${rule}`);
}

/** Runs the command in `cwd` as a process of its own. */
export function command(cwd, args = [], env = {}) {
  return node([PUBLISHED_COMMAND, ...args], { cwd, env: { ...process.env, ...env } });
}

export function node(args, options) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { maxBuffer: 1e9, ...options }, (error, stdout, stderr) => {
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    });
  });
}

export async function commandJson(cwd, args = [], env = {}) {
  const { status, stdout, stderr } = await command(cwd, [...args, "--format", "json"], env);
  if (stdout === "") throw new Error(stderr);
  return { status, ...JSON.parse(stdout) };
}

export function git(cwd, ...args) {
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  return execFileSync("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  });
}

export function commit(root, changes = {}) {
  write(root, changes);
  git(root, "init");
  git(root, "add", "--all");
  git(root, "commit", "--message", "Change");
  return root;
}
