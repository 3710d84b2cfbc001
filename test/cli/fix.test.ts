import path from "node:path";
import { compileTemplate, parse } from "@vue/compiler-sfc";
import { describe, expect, test } from "vitest";
import { planFix } from "../../src/edits/fix/plan";
import { writeChanges } from "../../src/edits/write";
import { openProject } from "../../src/project/open";
import {
  ADMINS_PAGE,
  OPEN_PAGE,
  site,
  SOCKET_FILE,
  socketWith,
  TEACHERS_PAGE,
  vue,
  WORK,
} from "../support/events";
import { stateOf, usePostgres } from "../support/postgres";
import {
  auditOf,
  brief,
  catalogueOf,
  command,
  commandJson,
  commit,
  configFile,
  declaring,
  HELD,
  migration,
  MIGRATIONS,
  project,
  UNDECLARED,
  UNHELD,
} from "../support/project";
import { copyOf, filesIn, read, scratchFolder, write } from "../support/scratch";

const postgres = usePostgres();

const IS_ADMIN = "$store.getters['auth/isAdmin']";
const ADMINS_ONLY = 'if (!(await this.isAdmin())) throw new Error("No");';
const can = (right) => `$store.getters['auth/checkRight']('${right}')`;
const button = (event, condition = "true", title = event) =>
  `<a v-if="${condition}" title="${title}" @click="$socket.emit('${event}')" />\n`;
const checking = (...rights) =>
  rights.map((right) => `exports.may = (s) => s.hasAccess(${right});\n`).join("");

function fix(root, { tighten = false, ...filter } = {}) {
  const plan = planFix(openProject(root), { filter, tighten });
  writeChanges(root, plan.changes);
  return plan;
}
const holders = (root, right) => auditOf(root).rights.find(({ name }) => name === right)?.roles;
const reasons = ({ left }, rule) => left.filter((entry) => entry.rule === rule).map(({ reason }) => reason);
const rightsIn = (root, file) => read(root, file).match(/(front|back)end\.[\w.]+/g);

describe("the command", () => {
  const files = {
    [TEACHERS_PAGE]: vue(button("mark")),
    [SOCKET_FILE]: socketWith({
      mark: WORK,
      drop: `const tag = await this.models.tag.getById(data.id); if (tag.userId !== this.userId && !this.isAdmin()) throw new Error("No"); ${WORK}`,
    }),
    "backend/typo.js": checking('"frontend.dashboard.tags.eidt"'),
  };

  test("prints who loses what, the diff and what is left, and writes nothing", async () => {
    const root = site(files);
    const before = filesIn(root);
    const { stdout, status } = await command(root, ["fix", "--tighten"]);
    expect(stdout).toMatch(
      /^Who loses which event\n +mark +refused: guest, mentor, student and user\n +drop +own records only: [^]*^\+.*hasAccess[^]*^Left\n[^]*typo\.js:1 .*\n.*misspelling.*tags\.edit" \(held by admin and teacher\)[^]*Add --write/m,
    );
    expect([status, filesIn(root)]).toEqual([1, before]);
  });

  test("counts what it holds back, and its JSON extends that of add", async () => {
    const plan = await commandJson(site({ ...files, "backend/new.js": checking(`"${UNDECLARED}"`) }), [
      "fix",
      "--write",
      "--fail-on",
      "never",
    ]);
    expect(plan).toMatchObject({
      status: 0,
      written: true,
      files: [expect.stringContaining(MIGRATIONS)],
      rights: [{ name: UNDECLARED }],
      grants: [{ role: "admin", right: UNDECLARED }],
      losses: [],
      fixed: [{ rule: "no-unknown-right", file: "backend/new.js", line: 1 }],
    });
    expect(plan.left.filter(({ needsTighten }) => needsTighten).map(({ subject }) => subject)).toEqual([
      "isAdmin",
      "mark",
    ]);
  });

  test("the audit points to it only while there is something for it to end", async () => {
    const root = site({ ...files, "backend/new.js": checking(`"${UNDECLARED}"`) });
    const advised = async () =>
      /^Next: run `care-rights-audit (fix.*?)`/m.exec((await command(root, [])).stdout)?.[1];
    expect(await advised()).toBe("fix --tighten");
    fix(root, { tighten: true, rules: ["no-unguarded-event", "await-access-check"] });
    expect(await advised()).toBe("fix");
    expect(fix(root).left).toContainEqual(expect.objectContaining({ rule: "no-unknown-right" }));
    expect(await advised()).toBeUndefined();
  });

  test("a folder or a rule limits the edits", async () => {
    const root = site({
      [OPEN_PAGE]: vue(button("list", IS_ADMIN)),
      [SOCKET_FILE]: socketWith({ wipe: ADMINS_ONLY + WORK }),
    });
    expect((await commandJson(root, ["fix", "frontend"])).fixed).toMatchObject([{ file: OPEN_PAGE }]);
    expect((await commandJson(root, ["fix", "."])).fixed).toHaveLength(2);
    expect(fix(root, { rules: ["no-unknown-right"] }).changes).toEqual([]);
  });

  test("an incomplete catalogue is named, and nothing is done", () => {
    const root = site({
      ...files,
      [`${MIGRATIONS}/9.js`]: migration('await q.bulkInsert("user_right", [{ name: process.env.RIGHT }]);'),
    });
    expect(() => fix(root)).toThrow(/incomplete.*9\.js/);
  });

  test("lines are those of the unedited files", () => {
    const root = site({
      [TEACHERS_PAGE]: vue(button("mark")),
      [SOCKET_FILE]: `class TagSocket extends Socket {\n  init() {\n    this.createSocket("mark", this.mark);\n  }\n  mark(data) { ${WORK} }\n  again() { return this.mark(this.hasAccess("${HELD}s")); }\n}`,
    });
    expect(fix(root, { tighten: true }).left).toContainEqual(
      expect.objectContaining({ rule: "no-unknown-right", line: 6, lineAfter: 9 }),
    );
  });
});

test("the sample app: one migration that runs up and down, components that compile, and nothing for a second run", async () => {
  const [original, root] = [copyOf("sample-app"), copyOf("sample-app")];
  const { changes, left } = fix(root, { tighten: true });
  const [added, ...others] = changes.filter(({ file }) => file.startsWith(MIGRATIONS));
  expect([added.before, others]).toEqual([undefined, []]);
  expect(auditOf(root).findings).toHaveLength(left.length);
  expect(left.length).toBeLessThan(auditOf(original).findings.length);
  for (const { file, text } of changes.filter((change) => change.file.endsWith(".vue"))) {
    const source = parse(text).descriptor.template.content;
    expect(compileTemplate({ source, filename: file, id: file }).errors).toEqual([]);
  }
  expect(await postgres.migrate(root)).toBeUndefined();
  expect(await postgres.state()).toEqual(stateOf(catalogueOf(root)));
  await postgres.run(path.join(root, added.file), "down");
  expect(await postgres.state()).toEqual(stateOf(catalogueOf(original)));
  expect(fix(root, { tighten: true }).changes).toEqual([]);
});

describe("declaring", () => {
  test("gives admin the unknown, the ungranted and a page's right, and updates the guide", () => {
    const root = project({
      ...configFile({ guide: "guide.md" }),
      "guide.md": "# Current Rights\n\n| Right | Roles |\n| - | - |\n",
      [`${MIGRATIONS}/2.js`]: migration('await q.bulkInsert("nav_element", [{ path: "logs" }]);'),
      "backend/a.js": checking(`"${UNDECLARED}"`, `"${UNHELD}"`),
    });
    const { grants } = fix(root);
    expect(grants).toEqual(
      [UNDECLARED, UNHELD, "frontend.dashboard.logs.view"].map((right) => ({ role: "admin", right })),
    );
    expect(brief(auditOf(root))).toEqual([]);
    expect(read(root, "guide.md")).toContain(UNDECLARED);
  });

  test("leaves what is likely a mistake, a pattern, and what a comment disables", () => {
    const root = project({
      [`${MIGRATIONS}/2.js`]: declaring({ "tag.merge": ["mentor"] }),
      [`${MIGRATIONS}/3.js`]: migration(`await q.bulkDelete("user_right", { name: "${UNHELD}" });`),
      "backend/a.js": `${checking(`"${HELD}t"`, `"${UNHELD}"`, "`backend.socket.none.${s.x}.all`", '"frontend.a.b.archive"', '"frontend.a.b.archvie"', '"tag.merge"', '"tag.mrege"')}// eslint-disable-next-line care-rights/no-unknown-right\n${checking(`"${UNDECLARED}"`)}`,
    });
    const plan = fix(root);
    expect([plan.rights, plan.renamed.length]).toEqual([[], 1]);
    expect(reasons(plan, "no-unknown-right")).toEqual(
      [/misspelling/, /removed/, /one right/, /archvie/, /archive/, /misspelling/].map((reason) =>
        expect.stringMatching(reason),
      ),
    );
  });

  test("an edit that would bring a finding is left, and the others are made", () => {
    const root = project({
      ...configFile({ rolePolicy: { admin: { forbid: ["frontend.secret.*"] } } }),
      "backend/a.js": checking('"frontend.a.b.first"', '"frontend.secret.b.open"', `"${UNDECLARED}"`),
    });
    const plan = fix(root);
    expect(plan.rights.map(({ name }) => name)).toEqual(["frontend.a.b.first", UNDECLARED]);
    expect(reasons(plan, "no-unknown-right")).toEqual([expect.stringContaining("role-policy")]);
  });

  test("a page gets its right although another page has a like name", () => {
    const root = site({
      [`${MIGRATIONS}/4.js`]: migration('await q.bulkInsert("nav_element", [{ path: "mark" }]);'),
    });
    expect(fix(root).grants).toEqual([{ role: "admin", right: "frontend.dashboard.mark.view" }]);
  });

  test.each(["backend.socket.tag.list", "tag.list"])("%s, a part of a declared right, is left", (name) => {
    const plan = fix(project({ "backend/a.js": checking(`"${name}"`) }));
    expect([plan.changes, reasons(plan, "no-unknown-right")]).toEqual([
      [],
      [expect.stringContaining('"backend.socket.tag.list.all"')],
    ]);
  });

  test("a page that all can open today gets no right that would make it look closed", () => {
    const root = site({
      [`${MIGRATIONS}/4.js`]: migration(
        'await q.bulkInsert("nav_element", [{ path: "help", component: "Help" }]);',
      ),
      "frontend/src/pages/Help.vue": vue(button("ask")),
      [SOCKET_FILE]: socketWith({ ask: WORK }),
    });
    expect(fix(root, { tighten: true }).changes).toEqual([]);
  });
});

describe("renaming", () => {
  const OLD = "tag.merge";
  const declared = { [`${MIGRATIONS}/4.js`]: declaring({ [OLD]: ["mentor"] }) };

  test("changes every reference and constant, and the old migration is no longer reported", () => {
    const root = site({
      ...declared,
      ...configFile({ guide: "guide.md" }),
      "guide.md": `# Current Rights\n\n| What | Right | Roles |\n| - | - | - |\n| Merging | \`${OLD}\` | mentor |\n`,
      [OPEN_PAGE]: vue(`<a v-if="${can(OLD)}" />`),
      "backend/rights.js": `module.exports = { LABEL: "Merge", MERGE: '${OLD}' };`,
      "backend/rights.json": `{\r\n  "merge": "${OLD}"\r\n}`,
      "backend/a.js": checking('require("./rights").MERGE', 'require("./rights.json").merge', `\`${OLD}\``),
      "backend/log.js": `translate("${OLD}");\nunheardOf("${OLD}");`,
    });
    const { renamed, warnings } = fix(root);
    const to = "frontend.dashboard.notes.tagMerge";
    expect(renamed).toEqual([{ from: OLD, to }]);
    expect([holders(root, to), holders(root, OLD), brief(auditOf(root))]).toEqual([
      ["mentor"],
      undefined,
      [],
    ]);
    expect(read(root, "backend/rights.js")).toContain(`'${to}'`);
    expect(read(root, "backend/rights.json")).toBe(`{\r\n  "merge": "${to}"\r\n}`);
    expect(read(root, "guide.md")).toContain(`| Merging | \`${to}\` | mentor |`);
    expect(warnings).toEqual(
      [/also stands at backend.log.js:1,/, /also renamed at backend.log.js:2,/].map((text) =>
        expect.stringMatching(text),
      ),
    );
  });

  test("changes tests and types too, but no comment or event on the line of a constant", () => {
    const texts = (name) => ({
      "backend/rights.js": `module.exports = { right: "${name}", event: "${OLD}" }; // was "${OLD}"`,
      "backend/rights.json": `{ "${name}": "${name}" }`,
      "backend/types.ts": `export type Right = '${name}' | 'other';`,
      "backend/tests/a.test.js": `expect(await socket.hasAccess("${name}")).toBe(true);`,
    });
    const root = project({
      ...declared,
      ...texts(OLD),
      "backend/a.js": checking('require("./rights").right', `require("./rights.json")["${OLD}"]`),
    });
    const { renamed } = fix(root);
    for (const [file, text] of Object.entries(texts(renamed[0].to))) expect(read(root, file)).toBe(text);
  });

  test.each([
    [
      "a comparison with a part of the name",
      { "backend/a.js": 'exports.may = (user) => user.rights.some((right) => right.startsWith("tag."));' },
      /part of the name is compared at backend.a.js:1/,
    ],
    ["a name that is put together", { "backend/a.js": checking('"tag." + "merge"') }, /put together/],
    ["a pattern", { "backend/a.js": checking("`tag.${s.action}`") }, /put together/],
    [
      "a disabled reference",
      { "backend/a.js": `/* eslint-disable care-rights/right-name-format */\n${checking(`"${OLD}"`)}` },
      /eslint-disable/,
    ],
    ["a role policy", configFile({ rolePolicy: { guest: { forbid: ["tag.*"] } } }), /role policy/],
    [
      "a constant that an old migration reads",
      {
        "backend/rights.js": `exports.MERGE = "${OLD}";`,
        [`${MIGRATIONS}/4.js`]: migration(
          'await q.bulkInsert("user_right", [{ name: require("../../rights").MERGE }]);',
        ),
        "backend/a.js": checking('require("./rights").MERGE'),
      },
      /old migration/,
    ],
    [
      "a new name that a pattern would let in",
      { "backend/a.js": checking("`frontend.dashboard.notes.${s.action}`") },
      /would also pass/,
    ],
  ])("is left for %s", (_, files, reason) => {
    const plan = fix(site({ ...declared, [OPEN_PAGE]: vue(`<a v-if="${can(OLD)}" />`), ...files }));
    expect(plan.renamed).toEqual([]);
    expect(reasons(plan, "right-name-format")[0]).toMatch(reason);
  });

  test("never takes a name that the code already checks", () => {
    const root = project({
      [`${MIGRATIONS}/2.js`]: declaring({
        "Frontend.dashboard.tags.export": ["mentor"],
        "Frontend.dashboard.tags.sort": ["mentor"],
      }),
      "backend/a.js": checking('"frontend.dashboard.tags.export"', '"Frontend.dashboard.tags.sort"'),
    });
    expect(fix(root)).toMatchObject({ rights: [], renamed: [{ to: "frontend.dashboard.tags.sort" }] });
  });

  test("a malformed name that is not declared gets a valid one, for admin", () => {
    const root = site({ [OPEN_PAGE]: vue(`<a v-if="${can("notes.print")}" />`) });
    fix(root);
    expect([holders(root, "frontend.dashboard.notes.print"), brief(auditOf(root))]).toEqual([["admin"], []]);
  });

  test("a file that cannot be parsed stops it, if it may have the name", () => {
    const broken = (right) =>
      site({
        ...declared,
        "backend/a.js": checking(`"${OLD}"`),
        "backend/broken.js": `(s => s.hasAccess("${right}");`,
      });
    expect(() => fix(broken(OLD))).toThrow(/backend\/broken\.js, which cannot be read/);
    expect(fix(broken(HELD)).renamed).toHaveLength(1);
  });

  test("moves the rows that are in the database, also those of other tables", async () => {
    const root = copyOf("clean-app");
    write(root, {
      [`${MIGRATIONS}/30000101000000.js`]:
        migration(`const now = { createdAt: new Date(), updatedAt: new Date() };
        await q.bulkInsert("user_right", [{ name: "${OLD}", description: "merge", ...now }]);
        await q.createTable("exception", { who: Sequelize.INTEGER, what: { type: Sequelize.STRING, references: { model: "user_right", key: "name" } } });`),
      "backend/a.js": checking(`"${OLD}"`),
    });
    await postgres.migrate(root);
    await postgres.rows(
      `INSERT INTO role_right_matching ("userRoleId", "userRightName", "createdAt", "updatedAt") SELECT id, '${OLD}', now(), now() FROM user_role WHERE name = 'guest'; INSERT INTO exception VALUES (1, '${OLD}')`,
    );
    const {
      renamed: [{ to }],
      changes,
    } = fix(root);
    const file = path.join(root, changes.find(({ before }) => !before).file);
    for (const [direction, name] of [
      ["up", to],
      ["down", OLD],
    ]) {
      await postgres.run(file, direction);
      expect((await postgres.state()).grants).toContain(`guest ${name}`);
      expect(await postgres.rows("SELECT what FROM exception")).toEqual([{ what: name }]);
    }
  });
});

describe("a button and its handler", () => {
  test.each([
    ["both ask isAdmin", button("wipe", IS_ADMIN), ADMINS_ONLY, "frontend.dashboard.notes.wipe"],
    [
      "two buttons ask isAdmin",
      button("wipe", IS_ADMIN) + button("wipe", IS_ADMIN, "Clear"),
      ADMINS_ONLY,
      "frontend.dashboard.notes.wipe",
    ],
    ["the handler has no guard", button("wipe", IS_ADMIN), "", "frontend.dashboard.notes.wipe"],
    [
      "the handler lacks its await",
      button("wipe", IS_ADMIN),
      ADMINS_ONLY.replace("await ", ""),
      "frontend.dashboard.notes.wipe",
    ],
    ["only the button has a right", button("wipe", can(UNHELD)), ADMINS_ONLY, UNHELD],
    [
      "only the handler has a right",
      button("wipe", IS_ADMIN),
      ADMINS_ONLY.replace("isAdmin()", `hasAccess("${UNHELD}")`),
      UNHELD,
    ],
    [
      "others are served less",
      button("wipe", IS_ADMIN) + button("wipe"),
      "if (await this.isAdmin()) await this.models.log.destroy();",
      "frontend.dashboard.notes.wipe",
    ],
  ])("get one right where %s", (_, buttons, guard, right) => {
    const root = site({ [OPEN_PAGE]: vue(buttons), [SOCKET_FILE]: socketWith({ wipe: guard + WORK }) });
    fix(root, { tighten: true });
    expect([...new Set(rightsIn(root, OPEN_PAGE)), ...rightsIn(root, SOCKET_FILE)]).toEqual([right, right]);
  });

  test("keep two where the button's right has other holders, or the handler asks about another user", () => {
    const root = site({
      [OPEN_PAGE]: vue(button("edit", can(HELD)) + button("wipe", IS_ADMIN)),
      [SOCKET_FILE]: socketWith({
        edit: ADMINS_ONLY + WORK,
        wipe: `if (await this.isAdmin(data.id)) throw new Error("No"); ${WORK}`,
      }),
    });
    fix(root);
    expect(rightsIn(root, SOCKET_FILE)).toEqual(["backend.socket.tag.on0.all", "backend.socket.tag.on1.all"]);
  });

  test("a computed answer in <script setup> is converted where it is used", () => {
    const root = site({
      [OPEN_PAGE]: `<template><a v-if="isAdmin" title="Wipe" @click="wipe" /></template>
<script setup>
import { computed } from "vue";
import { useStore } from "vuex";
const store = useStore();
const isAdmin = computed(() => store.getters["auth/isAdmin"]);
function wipe() { if (isAdmin.value) socket.emit("wipe"); }
</script>`,
    });
    fix(root);
    expect(read(root, OPEN_PAGE)).toContain(
      'if (store.getters["auth/checkRight"]("frontend.dashboard.notes.wipe"))',
    );
  });

  test("a component is named after the page that shows it, or else after its file", () => {
    const tool = vue(
      `<a v-if="${IS_ADMIN}" title="Reset" @click="reset" />`,
      `methods: { reset() { if (this.${IS_ADMIN}) run(); } }`,
    );
    const root = site({
      [ADMINS_PAGE]: vue("<Panel />", "components: { Panel }", 'import Panel from "../widgets/Panel.vue";'),
      "frontend/src/widgets/Panel.vue": tool,
      "frontend/src/widgets/Footer.vue": tool,
    });
    expect(fix(root).rights.map(({ name }) => name)).toEqual([
      "frontend.widgets.footer.reset",
      "frontend.dashboard.tools.panelReset",
    ]);
  });
});

describe("a guard", () => {
  test("has a right of its own where the button's would serve more, is a page's, or is one of two", () => {
    const root = site({
      [TEACHERS_PAGE]: vue(button("list", can("backend.socket.tag.list.all"))),
      [OPEN_PAGE]: vue(
        button("mark", can("frontend.dashboard.marks.view")) +
          button("edit", can(HELD)) +
          button("edit", can("backend.socket.tag.list.all")),
      ),
      [SOCKET_FILE]: socketWith({ list: WORK, mark: WORK, edit: WORK }),
    });
    fix(root, { tighten: true });
    expect(rightsIn(root, SOCKET_FILE).map((right) => [right, ...holders(root, right)].join(" "))).toEqual([
      "backend.socket.tag.on0.all admin teacher",
      "backend.socket.tag.on1.all admin teacher",
      "backend.socket.tag.on2.all admin mentor teacher",
    ]);
  });

  test("keeps tabs, line ends, quotes and the lack of semicolons", () => {
    const text = (top, handler) =>
      `class TagSocket extends Socket {\n\tasync mark(data) {\n${top}\t\treturn this.models.tag.update(data)\n\t}\n\tinit() {\n\t\tthis.createSocket('mark', this.mark)\n\t\tthis.createSocket('wipe', ${handler}, {}, true)\n\t}\n}`.replaceAll(
        "\n",
        "\r\n",
      );
    const guard = (name) =>
      `\t\tif (!(await this.hasAccess('backend.socket.tag.${name}.all'))) throw new Error('Access denied')\n`;
    const root = site({
      [TEACHERS_PAGE]: vue(button("mark") + button("wipe")),
      "backend/models/tag.js":
        "module.exports = class Tag { static async wipe() { return Tag.destroy(); } };",
      [SOCKET_FILE]: text("", "this.models.tag.wipe"),
    });
    fix(root, { tighten: true });
    expect(read(root, SOCKET_FILE)).toBe(
      text(
        guard("mark"),
        `async (data, options) => {\n\t${guard("wipe")}\t\t\treturn this.models.tag.wipe.call(this, data, options)\n\t\t}`,
      ),
    );
  });

  test("calls the function that a variable held when the event was registered", () => {
    const root = site({
      [TEACHERS_PAGE]: vue(button("mark")),
      [SOCKET_FILE]: `class TagSocket extends Socket { init() {
        let handler = (data) => { ${WORK} };
        this.createSocket("mark", handler);
        handler = () => this.models.tag.destroy();
      } }`,
    });
    fix(root, { tighten: true });
    expect(read(root, SOCKET_FILE)).toMatch(/const markHandler = handler;[^]*return markHandler\.call/);
  });

  test("in TypeScript, takes just the arguments of the handler that it wraps", () => {
    const file = SOCKET_FILE.replace(/js$/, "ts");
    const root = site({
      [TEACHERS_PAGE]: vue(button("mark")),
      [file]: `export class TagSocket extends Socket {
        private mark(data: Tag): Promise<void> { ${WORK} }
        init() { this.createSocket("mark", this.mark); }
      }`,
    });
    fix(root, { tighten: true });
    expect(read(root, file)).toMatch(
      /\(\.\.\.args: Parameters<typeof this\.mark>\) =>[^]*this\.mark\(\.\.\.args\)/,
    );
  });

  test("is left behind a misspelt button, in a loop of events, on a disabled line, and where the handler is not found", () => {
    const root = site({
      [OPEN_PAGE]: vue(button("edit", can(`${HELD}t`))),
      [ADMINS_PAGE]: vue(["a", "quiet", "lost"].map((event) => button(event)).join("")),
      [SOCKET_FILE]: `class TagSocket extends Socket { init() {
        this.createSocket("edit", (data) => { ${WORK} });
        for (const event of ["a", "b"]) this.createSocket(event, (data) => { ${WORK} });
        // eslint-disable-next-line care-rights/no-unguarded-event
        this.createSocket("quiet", (data) => { ${WORK} });
        this.createSocket("lost", require("some-package").handler);
      } }`,
    });
    const plan = fix(root, { tighten: true });
    expect(plan.changes).toEqual([]);
    expect(reasons(plan, "no-unguarded-event")).toEqual(
      [/likely a mistake/, /other events/].map((reason) => expect.stringMatching(reason)),
    );
  });
});

test("an await is added only where it takes access away, and the plan says from whom", () => {
  const root = site({
    [SOCKET_FILE]: socketWith({
      edit: `if (!this.hasAccess("${HELD}")) throw new Error("No"); ${WORK}`,
      limit: `if (this.hasAccess("${HELD}")) throw new Error("No"); ${WORK}`,
      some: `if (data.userId === this.userId) { if (!this.hasAccess("${HELD}")) throw new Error("No"); } ${WORK}`,
    }),
  });
  const plan = fix(root, { tighten: true });
  expect(plan.losses.filter(({ role }) => role === "mentor" || role === "teacher")).toMatchObject([
    { event: "edit", role: "mentor", after: "refused" },
    { event: "some", role: "mentor" },
  ]);
  expect(reasons(plan, "await-access-check")).toEqual(["Awaiting it may give access."]);
});

test("a malformed spelling of a declared right is left, since correcting it gives access", () => {
  const root = project({ "backend/a.js": checking('"dashboard.tags.edit"') });
  expect(auditOf(root).findings).toContainEqual(
    expect.objectContaining({
      rule: "right-name-format",
      message: expect.stringContaining(`"${HELD}" (held by admin and teacher)`),
    }),
  );
  expect(fix(root).changes).toEqual([]);
});

test("no guard is added where a component that cannot be parsed may offer the event to all", () => {
  const root = site({
    [TEACHERS_PAGE]: vue(button("mark")),
    [OPEN_PAGE]: vue("", "methods: { go() { this.$socket.emit('mark'; } }"),
    [SOCKET_FILE]: socketWith({ mark: WORK }),
  });
  expect(fix(root, { tighten: true }).changes).toEqual([]);
});

test("a renaming warns of the old name in a file that is not audited", () => {
  const root = commit(
    project({
      [`${MIGRATIONS}/2.js`]: declaring({ "tag.merge": ["mentor"] }),
      "backend/a.js": checking('"tag.merge"'),
      "backend/menu.yaml": 'needs: "tag.merge"',
    }),
  );
  expect(fix(root)).toMatchObject({
    renamed: [{ to: "backend.socket.tag.merge.all" }],
    warnings: [expect.stringContaining("backend/menu.yaml:1")],
  });
});

test("in another app, a seeder renames each right that no view has", async () => {
  const root = copyOf("workshop-app");
  await command(root, ["init"]);
  write(root, {
    "care-rights.config.json": read(root, "care-rights.config.json").replace(
      "{",
      '{ "schema": ["<thing>.<action>"],',
    ),
    "src/views/repairs.ejs": '<% if (can("repair:close")) { %>',
  });
  const plan = fix(root);
  expect(plan.renamed.map(({ to }) => to)).toEqual(["repair.list", "repair.discount", "part.order"]);
  expect(plan.changes.at(-1).file).toMatch(/^db\/seeders\//);
  expect(reasons(plan, "right-name-format")[0]).toContain("repairs.ejs");
});

test.each([
  ["numbers that were given", "type: Sequelize.INTEGER, autoIncrement: true", "1"],
  ["UUIDs", "type: Sequelize.UUID, defaultValue: Sequelize.UUIDV4", '"00000000-0000-4000-8000-000000000001"'],
])("in another app, a right is declared without a description, where ids are %s", async (_, type, one) => {
  const checks = [{ name: "hasAccess", position: 0 }];
  const root = write(scratchFolder(), {
    ...configFile({ preset: "sequelize", migrations: MIGRATIONS, adminRole: "root", checks }),
    [`${MIGRATIONS}/1.js`]: migration(`
      const id = { ${type}, primaryKey: true };
      for (const table of ["Roles", "Permissions"]) await q.createTable(table, { id, name: Sequelize.STRING });
      await q.createTable("RolePermissions", { id, roleId: id.type, permissionId: id.type });
      await q.bulkInsert("Roles", [{ id: ${one}, name: "root" }]);
      await q.bulkInsert("Permissions", [{ id: ${one}, name: "post:edit" }]);
      await q.bulkInsert("RolePermissions", [{ id: ${one}, roleId: ${one}, permissionId: ${one} }]);`),
    "a.js": checking('"post:edit"', '"post:publish"'),
  });
  const { left, changes } = fix(root);
  const granted = () =>
    postgres.rows(
      'SELECT name FROM "Permissions" p FULL JOIN "RolePermissions" ON p.id = "permissionId" ORDER BY name',
    );
  expect([left, await postgres.migrate(root)]).toEqual([[], undefined]);
  expect(await granted()).toEqual([{ name: "post:edit" }, { name: "post:publish" }]);
  expect(await postgres.rows('SELECT 1 FROM "RolePermissions"')).toHaveLength(2);
  // As if an admin had given it to another role.
  await postgres.rows(`UPDATE "RolePermissions" SET "roleId" = "permissionId"`);
  await postgres.run(path.join(root, changes[0].file), "down");
  expect(await granted()).toEqual([{ name: "post:edit" }]);
});
