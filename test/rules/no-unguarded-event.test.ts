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
      message:
        'Any account can call "edit", but Notes.vue:1 offers it only to admin and teacher. To guard it, run `care-rights-audit fix --tighten`.',
    },
    {
      subject: "mark",
      message: expect.stringMatching(/get past the checks.*Marks\.vue:1/),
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
  const root = site({ ...FRONTEND, "backend/other.js": "exports.run = (socket) => socket.elsewhere();" });
  const socket = (members, registration) =>
    `class TagSocket extends Socket {\n${members}\n  init() {\n    this.createSocket(${registration});\n  }\n}`;
  const guard = (right) => `if (!(await this.hasAccess("${right}"))) throw new Error("Access denied");`;
  const wrapper = (call, list = "data, options") =>
    `"wipe", async (${list}) => {\n      ${guard("backend.socket.tag.wipe.all")}\n      return ${call};\n    });`;

  async function suggested(text) {
    const [{ suggestions = [] }] = await lintText(root, SOCKET_FILE, text);
    return suggestions.map(({ fix, desc }) => ({
      desc,
      output: text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1]),
    }))[0];
  }

  test.each([
    [
      "checks the button's right",
      `  async go(data) { // note\n    ${WORK}\n  }`,
      '"edit", this.go',
      `{ // note\n    ${guard(HELD)}\n    return`,
    ],
    [
      "never checks the page's right",
      `  async go(data) { ${WORK} }`,
      '"mark", this.go.bind(this)',
      guard("backend.socket.tag.go.all"),
    ],
    [
      "checks the button's right before that is declared",
      `  async go(data) { ${WORK} }`,
      '"rename", this.go',
      guard(UNDECLARED),
    ],
    [
      "makes a method async",
      `  go(data) { ${WORK} }`,
      '"wipe", this.go',
      `async go(data) { ${guard("backend.socket.tag.go.all")}`,
    ],
    [
      "guards an inline handler",
      "",
      `"wipe", (data) => { ${WORK} }`,
      `async (data) => { ${guard("backend.socket.tag.wipe.all")}`,
    ],
    [
      "wraps a handler with another caller",
      `  async go(data) { ${WORK} }\n  other() { return this.go({}); }`,
      '"wipe", this.go',
      wrapper("this.go(data, options)"),
    ],
    [
      "wraps a handler that another file calls",
      `  async elsewhere(data) { ${WORK} }`,
      '"wipe", this.elsewhere',
      wrapper("this.elsewhere(data, options)"),
    ],
    [
      "passes further arguments on",
      `  async elsewhere(data, a, b) { ${WORK} }`,
      '"wipe", this.elsewhere',
      wrapper("this.elsewhere(...args)", "...args"),
    ],
    [
      "gives an arrow function a block",
      "",
      '"wipe", () => (this.models.tag.purge())',
      wrapper("(this.models.tag.purge())", ""),
    ],
    [
      "guards a function that uses its this",
      "",
      `"wipe", function (data) { ${WORK} }`,
      `async function (data) { ${guard("backend.socket.tag.wipe.all")}`,
    ],
    [
      "wraps a function that may be given no this",
      "",
      '"wipe", function (data) { return models.tag.destroy(data); }',
      wrapper("wipeHandler.call(this, data, options)"),
    ],
    [
      "wraps a function that calls itself",
      "",
      `"wipe", function walk(data) { if (data.next) walk(data.next); ${WORK} }`,
      wrapper("wipeHandler.call(this, data, options)"),
    ],
    [
      "wraps a method where the class calls one by a computed name",
      `  async go(data) { ${WORK} }\n  run(data) { return this[data.action](data); }`,
      '"wipe", this.go',
      wrapper("this.go(data, options)"),
    ],
  ])("%s", async (_, members, registration, expected) => {
    const { output, desc } = await suggested(socket(members, registration));
    expect(output).toContain(expected);
    // Until `add` has granted the new right, the guard refuses teachers too.
    const left = (await lintText(root, SOCKET_FILE, output))
      .map(ruleOf)
      .filter((rule) => rule !== "no-refused-event" || !desc.includes("--roles admin,teacher"));
    expect(left).toEqual(desc.includes("care-rights-audit add") ? ["no-unknown-right"] : []);
  });

  test("names the add command for a new right", async () => {
    expect((await suggested(socket(`  async go(data) { ${WORK} }`, '"mark", this.go'))).desc).toBe(
      'Refuse all but admin and teacher with the right "backend.socket.tag.go.all". Then run `care-rights-audit add backend.socket.tag.go.all --description "access to go of the tag socket" --roles admin,teacher`.',
    );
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
