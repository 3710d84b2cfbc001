import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { aSecond, lintText, ruleOf } from "../support/eslint";
import {
  ADMINS_PAGE,
  GUARD,
  OPEN_PAGE,
  site,
  SOCKET_FILE,
  socketWith,
  TEACHERS_PAGE,
  vue,
  WORK,
} from "../support/events";
import { auditOf, declaring, HELD, migration, MIGRATIONS, node, UNDECLARED } from "../support/project";
import { REPOSITORY, write } from "../support/scratch";

const button = (event, condition = "true") => `<a v-if="${condition}" @click="$socket.emit('${event}')" />`;
const can = (right) => `$store.getters['auth/checkRight']('${right}')`;
const FRONTEND = {
  [OPEN_PAGE]: vue(
    button("list") +
      button("edit", can(HELD)) +
      button("rename", can(UNDECLARED)) +
      button("apply", `!${can(HELD)}`),
  ),
  [TEACHERS_PAGE]: vue(button("mark")),
  [ADMINS_PAGE]: vue(button("wipe")),
};

const reported = (root) => auditOf(root).findings.filter(({ rule }) => rule === "no-unguarded-event");

test("it reports the events that an ordinary account is served and not offered", () => {
  const bodies = {
    list: WORK,
    apply: WORK,
    orphan: WORK,
    edit: WORK,
    mark: `if (data.all) { ${GUARD} } ${WORK}`,
    wipe: GUARD + WORK,
  };
  expect(reported(site({ ...FRONTEND, [SOCKET_FILE]: socketWith(bodies) }))).toMatchObject([
    {
      severity: "warning",
      source: { text: expect.stringContaining('createSocket("edit"') },
      message: `Any account can have "edit" carried out, but the frontend offers it only to admin, teacher: it is emitted in ${OPEN_PAGE}:1, behind the right "${HELD}" (${OPEN_PAGE}:1). Guard its handler.`,
    },
    {
      subject: "mark",
      message: expect.stringMatching(/do not always refuse.*marks\.view" \(the page "marks"\)/),
    },
  ]);
});

test("an incomplete catalogue is said", () => {
  const opaque = migration('await q.bulkInsert("user_right", [{ name: process.env.RIGHT }]);');
  const root = site({
    ...FRONTEND,
    [SOCKET_FILE]: socketWith({ wipe: WORK }),
    [`${MIGRATIONS}/4.js`]: opaque,
  });
  expect(reported(root)[0].message).toContain("the catalogue is incomplete");
});

describe("the suggestion", () => {
  const root = site(FRONTEND);
  const socket = (members, registration) =>
    `class TagSocket extends Socket {\n${members}\n  init() { this.createSocket(${registration}); }\n}`;
  const guard = (check) => `if (!(await this.${check})) throw new Error("Access denied");`;

  async function suggested(text) {
    const [{ suggestions = [] }] = await lintText(root, SOCKET_FILE, text);
    return suggestions.map(({ fix }) => text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1]))[0];
  }

  test.each([
    [
      "checks the gate's right",
      `  async go(data) { // note\n    ${WORK}\n  }`,
      '"edit", this.go',
      `{ // note\n    ${guard(`hasAccess("${HELD}")`)}\n    return`,
    ],
    [
      "checks the page's right",
      `  async go(data) { ${WORK} }`,
      '"mark", this.go.bind(this)',
      guard('hasAccess("frontend.dashboard.marks.view")'),
    ],
    [
      "checks for admin where the right is not declared",
      `  async go(data) { ${WORK} }`,
      '"rename", this.go',
      guard("isAdmin()"),
    ],
    [
      "makes a method async",
      `  go(data) { ${WORK} }`,
      '"wipe", this.go',
      `async go(data) { ${guard("isAdmin()")}`,
    ],
    [
      "guards an inline handler",
      "",
      `"wipe", (data) => { ${WORK} }`,
      `async (data) => { ${guard("isAdmin()")}`,
    ],
  ])("%s", async (_, members, registration, expected) => {
    const output = await suggested(socket(members, registration));
    expect(output).toContain(expected);
    const left = (await lintText(root, SOCKET_FILE, output)).map(ruleOf);
    expect(left.filter((rule) => rule !== "prefer-has-access")).toEqual([]);
  });

  test.each([
    [
      "a handler with another caller",
      `  async go(data) { ${WORK} }\n  other() { return this.go({}); }`,
      '"wipe", this.go',
    ],
    ["a handler without a block", "", '"wipe", () => this.models.tag.purge()'],
    ["a function with a this of its own", "", `"wipe", function (data) { ${WORK} }`],
  ])("is missing for %s", async (_, members, registration) => {
    expect(await suggested(socket(members, registration))).toBeUndefined();
  });
});

test("the editor follows changes to the frontend, the migrations and the base class", async () => {
  const text = socketWith({ wipe: `await this.prepare(); ${WORK}`, list: GUARD + WORK });
  const base = (body) => ({
    "backend/Socket.js": `module.exports = class Socket { async prepare() { ${body} } };`,
  });
  const root = site({ ...FRONTEND, ...base(""), [SOCKET_FILE]: text });
  const granted = `${MIGRATIONS}/4.js`;
  for (const [changes, count] of [
    [undefined, 1],
    [{ [OPEN_PAGE]: vue(button("wipe")) }, 0],
    [{ [OPEN_PAGE]: vue("") }, 1],
    [{ [granted]: declaring({ "frontend.dashboard.tools.view": ["user"] }) }, 0],
    [{ [granted]: null }, 1],
    [base("if (this.userId !== this.server.ownerId) throw new Error();"), 0],
  ]) {
    if (changes) {
      write(root, changes);
      await aSecond();
    }
    expect(await lintText(root, SOCKET_FILE, text), JSON.stringify(changes)).toHaveLength(count);
  }
});

test("a migration has a component followed again only if it is about a right that the component asks for", () => {
  const root = site({ ...FRONTEND, [SOCKET_FILE]: socketWith({ rename: WORK }) });
  const cache = process.env.CARE_RIGHTS_CACHE_DIR;
  const storedLinks = () =>
    fs
      .readdirSync(cache)
      .filter((name) => name.includes("links_"))
      .map((name) => fs.statSync(path.join(cache, name)).ino);
  expect(reported(root)).toHaveLength(1);
  const before = storedLinks();
  expect(before).not.toEqual([]);

  write(root, { [`${MIGRATIONS}/4.js`]: declaring({ "backend.socket.mark.list.all": ["user"] }) });
  expect([reported(root).length, storedLinks()]).toEqual([1, before]);
  write(root, { [`${MIGRATIONS}/5.js`]: declaring({ [UNDECLARED]: ["user"] }) });
  expect(reported(root)).toEqual([]);
  expect(storedLinks()).not.toEqual(before);
});

test("eslint --cache notices a change in the frontend, and other files do not start the analysis", async () => {
  const root = site({
    ...FRONTEND,
    [SOCKET_FILE]: socketWith({ wipe: WORK }),
    "backend/other.js": `socket.hasAccess("${HELD}").then(run);`,
    "eslint.config.cjs": `module.exports = [require(${JSON.stringify(REPOSITORY)}).configs.strict];`,
  });
  const cache = path.join(root, ".cache");
  const env = { ...process.env, CARE_RIGHTS_CACHE_DIR: cache };
  const eslint = async (...args) =>
    (await node([path.join(REPOSITORY, "node_modules/eslint/bin/eslint.js"), ...args], { cwd: root, env }))
      .status;
  const isAnalysed = () => fs.readdirSync(cache).some((name) => name.includes("offers"));
  expect([await eslint("backend/other.js"), isAnalysed()]).toEqual([0, false]);
  expect([await eslint("--cache", SOCKET_FILE), isAnalysed()]).toEqual([1, true]);
  write(root, { [OPEN_PAGE]: vue(button("wipe")) });
  expect(await eslint("--cache", SOCKET_FILE)).toBe(0);
});
