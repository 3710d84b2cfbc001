import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { planConvert } from "../../src/edits/convert";
import { writeChanges } from "../../src/edits/write";
import { openProject } from "../../src/project/open";
import { stateOf, usePostgres } from "../support/postgres";
import {
  auditOf,
  catalogueOf,
  command,
  commandJson,
  configFile,
  declaring,
  HELD,
  migration,
  MIGRATIONS,
  project,
} from "../support/project";
import { copyOf, filesIn, read, write } from "../support/scratch";

const postgres = usePostgres();

const SOCKET = "backend/webserver/sockets/tag.js";
const socket = (...methods) =>
  `module.exports = class TagSocket extends Socket {\n${methods.join("\n")}\n};\n`;

/** What each handler of the sample app answers each role, with the rights that PostgreSQL gives it. */
async function verdicts(root) {
  expect(await postgres.migrate(root)).toBeUndefined();
  const { roles, grants } = await postgres.state();
  const all = {};
  for (const role of roles) {
    const rights = grants.filter((grant) => grant.startsWith(`${role} `)).map((grant) => grant.split(" ")[1]);
    for (const name of ["review", "user"]) {
      const Socket = createRequire(import.meta.url)(path.join(root, "backend/webserver/sockets", name));
      const connection = new Socket({ id: 1, roles: [role], rights });
      connection.init();
      for (const [event, handle] of connection.handlers) {
        for (const userId of [1, 2]) {
          const answer = Promise.resolve(handle({ userId, role: "student" }));
          all[`${role} ${event} ${userId}`] = await answer.then(
            () => "allowed",
            ({ message }) => message,
          );
        }
      }
    }
  }
  return all;
}

test("every role gets the same answers from the sample app after --write", async () => {
  const [original, converted] = [copyOf("sample-app"), copyOf("sample-app")];
  const { files } = await commandJson(converted, ["convert", "--write"]);
  expect(read(converted, files[0])).toContain('await this.hasAccess("backend.socket.review.remove.all")');
  const before = await verdicts(original);
  expect(before).toMatchObject({
    "admin reviewRemove 2": "allowed",
    "teacher reviewRemove 2": "Not allowed",
  });
  expect(await verdicts(converted)).toEqual(before);
  expect(await postgres.state()).toEqual(stateOf(catalogueOf(converted)));
  await postgres.run(path.join(converted, files.at(-1)), "down");
  expect(await postgres.state()).toEqual(stateOf(catalogueOf(original)));

  const faults = (root) => auditOf(root).findings.map(({ rule, subject }) => `${rule} ${subject}`);
  expect(faults(converted)).toEqual(
    faults(original).filter((fault) => !fault.startsWith("prefer-has-access")),
  );
  expect(await commandJson(converted, ["convert", "--write"])).toMatchObject({ written: false, files: [] });
});

test("only the expression changes, and it keeps its arguments", async () => {
  const text = (call) =>
    Buffer.from(
      `// Prüfung\r\n${socket(`\tasync save(id) { if (await this.${call}  ) run('x'); }\r`)}`,
      "latin1",
    );
  const root = project({ [SOCKET]: text("isAdmin(id, since)") });
  await command(root, ["convert", "--write"]);
  expect(filesIn(root)[SOCKET]).toEqual(text("hasAccess('backend.socket.tag.save.all', id, since)"));
});

test("a dashboard component gets a name from its page and the element", async () => {
  const file = "frontend/src/components/dashboard/Tags.vue";
  const text = (condition) =>
    `<template><button v-if="${condition}" title="Merge tags" /></template>\n<script>export default { computed: mapGetters("auth", ["isAdmin"]) };</script>`;
  const root = project({
    [file]: text("isAdmin"),
    [SOCKET]: socket("async save() { if (await this.isAdmin()) run(); }"),
  });
  expect((await commandJson(root, ["convert", "frontend", "--write"])).converted).toHaveLength(1);
  expect(read(root, file)).toBe(
    text("$store.getters['auth/checkRight']('frontend.dashboard.tags.mergeTags')"),
  );
});

test("a right that another role holds is never reused", async () => {
  const root = project({
    [SOCKET]: socket(
      ...["list", "wipe"].map((name) => `async ${name}() { if (await this.isAdmin()) run(); }`),
    ),
    [`${MIGRATIONS}/2.js`]: declaring({ "backend.socket.tag.wipe.all": ["admin"] }),
  });
  expect(await commandJson(root, ["convert"])).toMatchObject({
    written: false,
    converted: [{ right: "backend.socket.tag.list.all2" }, { right: "backend.socket.tag.wipe.all" }],
    grants: [{ role: "admin", right: "backend.socket.tag.list.all2" }],
  });
});

test("a check of another user gets a right of its own", async () => {
  const root = project({
    [SOCKET]: socket(
      "async drop(id) { if (await this.isAdmin()) a(); if (await this.isAdmin(id)) b(); if (await this.isAdmin()) c(); }",
    ),
  });
  const { converted } = await commandJson(root, ["convert"]);
  expect(converted.map(({ right }) => right.split(".").at(-1))).toEqual(["all", "all2", "all"]);
});

test("a getter that a mixin renames is left alone", async () => {
  const root = project({
    "frontend/src/roles.js": 'export default { computed: { ...mapGetters({ chief: "auth/isAdmin" }) } };',
    "frontend/src/components/dashboard/Tags.vue": '<template><a v-if="chief">Merge</a></template>',
  });
  expect(await commandJson(root, ["convert"])).toMatchObject({
    converted: [],
    skipped: [{ reason: expect.stringMatching(/mixin/) }],
  });
});

test("what cannot be converted safely is listed with the reason", async () => {
  const root = project({
    "backend/webserver/Socket.js":
      "class Socket { createSocket() {} async send() { if (await this.isAdmin()) run(); } }",
    [SOCKET]: socket(
      "async a() { if (this.isAdmin()) run(); }",
      `async b() { if (!(await this.isAdmin()) && (await this.hasAccess("${HELD}"))) run(); }`,
      "async c() { if (await this.isAdmin()) run(); } // eslint-disable-line care-rights/prefer-has-access",
      "async d() { const admin = await this.isAdmin(); if (admin) send({ admin }); }",
      "async e() { if (await this.isAdmin.call(other)) run(); }",
      `async f() { if ((await this.isAdmin()) || (await this.hasAccess("${HELD}"))) run(); }`,
    ),
  });
  const { files, skipped } = await commandJson(root, ["convert", "--write"]);
  expect(files).toEqual([]);
  expect(skipped.map(({ reason }) => reason)).toEqual(
    [
      /base class/,
      /not awaited/,
      /restricts/,
      /eslint-disable/,
      /also used/,
      /through call/,
      /redundant/,
    ].map((reason) => expect.stringMatching(reason)),
  );
});

test("without --write it prints a diff, and an incomplete catalogue is refused", async () => {
  const root = copyOf("sample-app");
  const before = filesIn(root);
  expect((await command(root, ["convert"])).stdout).toMatch(/^-.*isAdmin.*\n\+.*hasAccess/m);
  expect(filesIn(root)).toEqual(before);
  write(root, {
    [`${MIGRATIONS}/9.js`]: migration('await q.bulkInsert("user_right", [{ name: process.env.RIGHT }]);'),
  });
  expect(await command(root, ["convert", "--write"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("incomplete"),
  });
});

test("where one file cannot be written, none is", () => {
  const root = copyOf("sample-app");
  const opened = openProject(root);
  const { changes } = planConvert(opened, opened.sources());
  const before = filesIn(write(root, { [changes.at(-1).file]: "// Somebody was quicker." }));
  expect(() => writeChanges(root, changes)).toThrow(/Nothing was written/);
  expect(filesIn(root)).toEqual(before);
});

test("a new name that is nearly an existing right comes with a warning", async () => {
  const decision = (name) => `async ${name}() { if (await this.isAdmin()) run(); }`;
  const { stderr } = await command(project({ [SOCKET]: socket(decision("lists"), decision("archive")) }), [
    "convert",
  ]);
  expect(stderr).toMatch(
    /^Warning: .*"backend\.socket\.tag\.lists\.all".* "backend\.socket\.tag\.list\.all"\..*\n$/,
  );
});

test("an app without an admin role is refused", () => {
  expect(() => planConvert(openProject(project(configFile({ adminRole: null }))), [])).toThrow(
    "CARE's layout only",
  );
});
