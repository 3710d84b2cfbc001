import { expect, test } from "vitest";
import {
  ADMINS_PAGE,
  GUARD,
  inventoryOf,
  OPEN_PAGE,
  site,
  SOCKET_FILE,
  socketWith,
  vue,
  WORK,
} from "../support/events";
import { command, commandJson, HELD, project } from "../support/project";
import { fixture } from "../support/scratch";

const FILES = {
  "backend/Socket.js": `module.exports = class Socket {
    createSocket(event, handler) { this.socket.on(event, handler); }
    async emit(rows) { this.socket.emit("rows", await this.visible(rows)); }
    async visible(rows) { return (await this.isAdmin()) ? rows : rows.filter((row) => row.isPublic); }
  };`,
  "backend/sockets/tag.js": `const Socket = require("../Socket");
  module.exports = class TagSocket extends Socket {
    async create() { if (!(await this.isAdmin())) throw new Error("No"); }
    async edit(data) { await this.store(data); }
    async store(data) { if (await this.hasAccess("${HELD}")) await data.save(); }
    async list() { await this.emit([]); }
    async purge() { if (!this.isAdmin()) return; }
    init() {
      this.createSocket("create", this.create);
      this.createSocket("edit", this.edit.bind(this));
      this.createSocket("inline", async ({ level }) => (await this.hasAccess(\`backend.socket.tag.list.\${level}\`)) && this.list());
      this.createSocket("list", this.list);
      this.createSocket("purge", this.purge);
      this.createSocket("plugin", require("some-package").handler);
    }
  };`,
};

test("each event has the checks that decide something in its handler", async () => {
  expect(await commandJson(project(FILES), ["events"])).toMatchObject({
    status: 0,
    events: [
      { event: "create", file: "backend/sockets/tag.js", line: 9, checks: [{ check: "isAdmin" }] },
      { event: "edit", checks: [{ check: "hasAccess", right: HELD }] },
      { event: "inline", checks: [{ right: "backend.socket.tag.list.*" }] },
      { event: "list", resolved: true, checks: [] },
      { event: "purge", checks: [], ineffective: [{ check: "isAdmin" }] },
      { event: "plugin", resolved: false, checks: [] },
    ],
  });
});

test("a wrapper that takes a right is listed once, with that right", async () => {
  const { events } = await commandJson(fixture("clean-app"), ["events"]);
  expect(events.find(({ event }) => event === "reviewSubmit").checks).toMatchObject([
    { check: "requireRight", right: "backend.socket.review.submit.me" },
  ]);
});

test("a handler that a wrapper makes has the checks of both", async () => {
  const root = project({
    "backend/wrappers.js": `exports.logged = (handler) => (data) => { log(data); return handler(data); };`,
    "backend/tag.js": `const { logged } = require("./wrappers");
    class TagSocket {
      adminOnly(handler) { return async (data) => { if (!(await this.isAdmin())) throw new Error("No"); return handler(data); }; }
      needing(right, handler) { return async (data) => (await this.hasAccess(right)) && handler(data); }
      async edit() { if (await this.hasAccess("${HELD}")) save(); }
      list() {}
      init() {
        this.createSocket("both", this.adminOnly(logged(this.edit)));
        this.createSocket("named", this.needing("${HELD}", this.list));
        this.createSocket("open", logged(this.list));
        this.createSocket("foreign handler", logged(require("some-package").handler));
        this.createSocket("foreign wrapper", require("some-package").wrap(this.list));
      }
    }`,
  });
  expect((await commandJson(root, ["events"])).events).toMatchObject([
    { resolved: true, checks: [{ check: "isAdmin" }, { check: "hasAccess", right: HELD }] },
    { resolved: true, checks: [{ check: "needing", right: HELD }] },
    { resolved: true, checks: [] },
    { resolved: false },
    { resolved: false },
  ]);
});

test("--unguarded lists the others, and says what was not resolved or read", async () => {
  const { stdout } = await command(project({ ...FILES, "backend/sockets/broken.js": "createSocket(" }), [
    "events",
    "--unguarded",
  ]);
  expect(stdout.match(/(?<=^ +\d+ +)\w+/gm)).toEqual(["list", "purge", "plugin"]);
  expect(stdout).toMatch(/plugin .*resolved/);
  expect(stdout).toContain("broken.js");
});

test("the text leads with what is hidden but served, and its summary counts all events under --unguarded too", async () => {
  const emit = (event) => `<a @click="$socket.emit('${event}')" />`;
  const root = site({
    [OPEN_PAGE]: vue(emit("list") + emit("lost")),
    [ADMINS_PAGE]: vue(emit("wipe") + emit("edit")),
    [SOCKET_FILE]: socketWith({
      list: WORK,
      edit: GUARD + WORK,
      orphan: WORK,
      wipe: `if (data.all) { ${GUARD} } ${WORK}`,
    }),
  });
  const { stdout } = await command(root, ["events", "--unguarded"]);
  expect(stdout).toMatch(/^Hidden in the frontend.*\n.* wipe +partial +offered to admin /);
  expect(stdout).toMatch(/orphan +none +nothing emits it/);
  expect(stdout).toMatch(/without a handler\n.*Notes.vue:1 +lost/);
  expect(stdout).not.toMatch(/ edit /);
  expect(stdout).toContain(
    "4 events. Protection: 1 guarded, 1 partial, 2 none. 1 hidden but served to every account. 3 listed.",
  );
});

test("the text and the HTML grid tell own records from a refusal, and the text says what was not followed", async () => {
  const root = site({
    [OPEN_PAGE]: vue(`<a @click="$socket.emit('mine')" /><a @click="$socket.emit('staff')" />`),
    [SOCKET_FILE]: socketWith({
      mine: `const tag = await this.models.tag.getById(data.id); if (tag.userId !== this.userId) { ${GUARD} } ${WORK}`,
      staff: GUARD + WORK,
      call: "return this.server.services[data.name].run(data);",
    }),
  });
  const [text, html] = await Promise.all([command(root, ["events"]), command(root, ["--format", "html"])]);
  expect(text.stdout).toMatch(/mine +guarded .*served to admin, teacher; own records for all others\n/);
  expect(text.stdout).toMatch(/staff +guarded .*served to admin, teacher\n/);
  expect(text.stdout).toMatch(/call +unknown .*the function is chosen at run time \(.*tag.js:6\)/);
  const signs = (event) =>
    html.stdout.split(`<summary><code>${event}</code>`)[1].split("</tr>")[0].match(/[✓◐○]/g).join("");
  expect([signs("mine"), signs("staff")]).toEqual(["✓◐◐◐✓◐", "✓○○○✓○"]);
});

test("a function that only contains a check is not listed as one", async () => {
  const save = `async save(data) { ${GUARD} const tag = await this.models.tag.add(data); if (!tag) throw new Error("Failed"); return tag.id; }`;
  const root = site({ [SOCKET_FILE]: socketWith({ add: "return await this.save(data);" }, save) });
  expect(inventoryOf(root).events[0].checks).toMatchObject([{ check: "hasAccess", via: ["save"] }]);
});

test("a project without socket events says so", async () => {
  expect((await command(project(), ["events"])).stdout).toContain(
    "nothing in this project calls createSocket",
  );
});
