import { expect, test } from "vitest";
import { mayWriteById } from "../../src/endpoints/routes/search";
import { openProject } from "../../src/project/open";
import { command, commandJson, commit, HELD, project } from "../support/project";
import { DROP, IMPORTS, PERMIT, router, routesOf, server } from "../support/routes";
import { write } from "../support/scratch";

const APP = { "src/app.js": `const app = require("express")();\napp.use("/notes", require("./notes"));` };
const OWN = DROP.replace("{ id:", "{ authorId: req.user.id, id:");

const namesOf = (files) =>
  routesOf(files).map(({ method, path, mounted }) => `${method} ${path}${mounted ? "" : " ?"}`);

test("a route of Express has the paths of all routers around it", () => {
  expect(
    namesOf({
      "src/a.js": `${IMPORTS}
const API = "/api";
class Server {
  constructor() { this.app = express(); }
  start() {
    this.app.use(\`\${API}/v1/\`, require("./b").api);
    require("./d")(this.app);
    this.app.get("port");
  }
}
const item = express.Router().route("/lost/:id");
item.get(drop);
item.put(drop);
require("axios").create().post("/client", body);
new Map().get("/key", drop);`,
      "src/b.js": `const { Router } = require("express");\nexports.api = Router().use(["/x", "/y"], require("./c"));`,
      "src/c.js": router(`router.get("/", drop).delete("/:id", drop);`),
      "src/d.js": `module.exports = (app) => { app.all("/ping", (req, res) => res.end()); app.post("/log", { text }); };`,
    }),
  ).toEqual([
    "GET /lost/:id ?",
    "PUT /lost/:id ?",
    "GET /api/v1/x",
    "GET /api/v1/y",
    "DELETE /api/v1/x/:id",
    "DELETE /api/v1/y/:id",
    "ALL /ping",
  ]);
});

test("a route of Koa has the prefixes too", () => {
  expect(
    namesOf({
      "src/app.js": `import Koa from "koa";
import Router from "koa-router";
import mount from "koa-mount";
const [api, notes, tags] = [new Router({ prefix: "/api" }), new Router(), new Router()];
notes.prefix("/notes");
notes.get("note", "/:id", (ctx) => {});
tags.del("/:id", (ctx) => {});
api.use("/v1", notes.routes(), notes.allowedMethods());
new Koa().use(api.routes()).use(api.allowedMethods()).use(mount("/tags", tags.middleware()));`,
    }),
  ).toEqual(["GET /api/v1/notes/:id", "DELETE /tags/:id"]);
});

test("a loop over a table that is written out is unrolled", () => {
  expect(
    namesOf({
      "src/app.js": `${IMPORTS}
const app = express();
const mounts = [{ path: "/a", route: require("./a") }, { path: "/b", route: require("./b") }];
mounts.forEach((mount) => app.use(mount.path, login, mount.route));
for (const [path, handler] of [["/c", drop], ["/d", drop]]) app.get(path, handler);
[{ at: "/e", to: require("./a") }].map(({ at, to }) => app.use(at, to));`,
      "src/a.js": router(`router.get("/1", drop);`),
      "src/b.js": router(`router.get("/2", drop);`),
    }),
  ).toEqual(["GET /a/1", "GET /e/1", "GET /c", "GET /d", "GET /b/2"]);
});

test("routers that mount each other are listed", () => {
  const files = { "src/a.js": router(`router.get("/", drop);\nrouter.use("/again", router);`) };
  expect(namesOf(files)).toContain("GET /again ?");
});

test("a router with a billion ways to it is listed for twenty", () => {
  const steps = Array.from(
    { length: 30 },
    (_, index) =>
      `const r${index + 1} = express.Router(); r${index}.use(r${index + 1}); r${index}.use(r${index + 1});`,
  );
  const text = `${IMPORTS}\nconst r0 = express();\n${steps.join("\n")}\nr30.get("/", drop);`;
  expect(routesOf({ "src/a.js": text })).toHaveLength(20);
});

test("the protection of a route is judged over its whole chain", () => {
  const routes = routesOf({
    ...APP,
    "src/notes.js": router(`router.use(require("cors")(), login);
const only = (...roles) => (req, res, next) => (roles.includes(req.user.role) ? next() : next(new Error("No")));
router.get("/open", drop);
router.get("/right", ${PERMIT}, drop);
router.get("/everyone", permit("backend.socket.tag.list.me"), drop);
router.get("/role", only("mentor"), drop);
router.get("/owner", async (req, res) => { const note = await Note.findByPk(req.query.id); if (note.userId !== req.user.id) return res.sendStatus(403); res.json(note); });
router.get("/flag", (req, res, next) => (req.user.level > 2 ? next() : res.sendStatus(403)), drop);
router.get("/missing", require("./missing"));
router.get("/behind", ${PERMIT}, require("./missing"));`),
  });
  expect(
    Object.fromEntries(routes.map((route) => [route.path.slice("/notes/".length), route])),
  ).toMatchObject({
    open: { protection: "none", checks: [], sign: null, resolved: true },
    right: {
      protection: "guarded",
      checks: [{ check: "permit", right: HELD }],
      servedTo: ["admin", "teacher"],
    },
    everyone: { protection: "none", checks: [{ right: "backend.socket.tag.list.me" }] },
    role: { protection: "guarded", access: { mentor: "full", student: "refused" } },
    owner: { protection: "guarded", access: { student: "own" } },
    flag: { protection: "unknown", sign: { kind: "refusal", line: 14 } },
    missing: { protection: "unknown", resolved: false, sign: { kind: "unfollowed" } },
    behind: { protection: "guarded", resolved: false },
  });
});

test("routes leads with what the rule reports, and --unguarded leaves out the rest", async () => {
  const root = server({
    ...APP,
    "src/notes.js": router(
      `router.put("/:id", ${PERMIT}, drop);\nrouter.delete("/:id", drop);\nrouter.get("/\\u001b[2J", drop);`,
    ),
    "src/broken.js": "router.get(req, ",
  });
  const [text, { routes, unread }, none] = await Promise.all([
    command(root, ["routes"]),
    commandJson(root, ["routes", "--unguarded"]),
    command(project(), ["routes"]),
  ]);
  expect(text.stdout).toMatch(/^Any account .*\n {2}src\/notes\.js:8 +DELETE +\/notes\/:id /);
  expect(text.stdout).toMatch(
    /7 +PUT +\/notes\/:id +guarded +frontend\.dashboard\.tags\.edit\n.*\\u001b[^]*3 routes\. Protection: 1 guarded/,
  );
  expect([routes, unread]).toMatchObject([
    [
      { method: "DELETE", exposed: true },
      { method: "GET", exposed: false },
    ],
    [{ file: "src/broken.js" }],
  ]);
  expect(none).toMatchObject({ status: 0, stdout: expect.stringContaining("No HTTP routes") });
});

test("diff shows a route that lost its guard, which counts as a warning", async () => {
  const notes = (a, b, c, last) => ({
    "src/notes.js": router(
      `router.get("/a/${a}, drop);\nrouter.get("/b", ${b});\nrouter.get("/c", ${c} drop);\nrouter.get("/${last}", drop);`,
    ),
  });
  const root = commit(server({ ...APP, ...notes(`:id", ${PERMIT}`, OWN, "", "old") }));
  write(root, notes(':note"', "drop", `${PERMIT},`, "new"));
  const [{ status, routes }, text, markdown] = await Promise.all([
    commandJson(root, ["diff", "HEAD"]),
    command(root, ["diff", "HEAD", "--fail-on", "warning"]),
    command(root, ["diff", "HEAD", "--format", "markdown"]),
  ]);
  expect(routes).toMatchObject({
    added: ["GET /notes/new"],
    removed: ["GET /notes/old"],
    changed: [{}, {}, { route: "GET /notes/c", before: "none", after: "guarded" }],
    lostGuards: [
      { route: "GET /notes/a/:note", before: "guarded", after: "none", file: "src/notes.js", line: 7 },
      { route: "GET /notes/b", after: "none" },
    ],
  });
  expect([status, text.status]).toEqual([0, 1]);
  expect(text.stdout).toMatch(
    /^Guards that were lost\n {2}GET \/notes\/a\/:note [^]*HTTP routes\n {2}GET \/notes\/c /,
  );
  expect(markdown.stdout).toMatch(/2 routes lost a guard[^]*### Guards that were lost[^]*### HTTP routes/);
});

test.each([
  ['app.post("/login", (req, res) => {});', false],
  ['app.get("/:id", (req, res) => seen.delete(req.params.id));', false],
  ['api.delete("/notes/:id", options);', false],
  ['app.delete(\n  "/:id",\n  remove);', true],
  ["router.put(PATH, update);", true],
  ['router.route("/:id").put(update);', true],
])("a search of the text decides whether %j is parsed", (text, isParsed) => {
  expect(mayWriteById(openProject(project()), "src/a.js", text)).toBe(isParsed);
});
