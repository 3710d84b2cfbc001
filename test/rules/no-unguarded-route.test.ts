import path from "node:path";
import { describe, expect, test } from "vitest";
import { routeGaps } from "../../src/endpoints/routes/unguarded";
import { openProject } from "../../src/project/open";
import { aSecond, comparable, lintAll, lintText, ruleOf } from "../support/eslint";
import { auditOf, HELD, node } from "../support/project";
import { DROP, IMPORTS, PERMIT, router, server } from "../support/routes";
import { REPOSITORY, write } from "../support/scratch";

const RULE = "no-unguarded-route";
const GUARDED = `router.put("/guarded/:id", login, ${PERMIT}, drop);`;

const findingsIn = (root) => auditOf(root).findings.filter(({ rule }) => rule === RULE);

/** Just the lines that end in `// !` must be reported. */
function expectMarked(files) {
  const lines = (file) => files[file].split("\n");
  const marked = Object.keys(files).flatMap((file) =>
    lines(file).flatMap((line) => (line.endsWith("// !") ? `${file} ${line}` : [])),
  );
  const found = findingsIn(server(files)).map(({ file, line }) => `${file} ${lines(file)[line - 1]}`);
  expect(found.sort()).toEqual(marked.sort());
}

/** A route for each of `bodies`, beside a guarded one. */
const handlers = (bodies, top = "") =>
  router(
    [
      top,
      GUARDED,
      ...bodies.map((body, index) => {
        const [code, mark] = body.split(" // ");
        return `router.post("/r${index}/:id", login, async (req, res, next) => { ${code} });${mark ? " // !" : ""}`;
      }),
    ].join("\n"),
  );

test("it names the route, and the nearest route that checks a right", () => {
  const root = server({
    "src/app.js": `const app = require("express")(); app.use("/api/notes", require("./notes"));`,
    "src/notes.js": router(`router.get("/", permit("backend.socket.tag.list.all"), drop);
router.put("/:id/tags", ${PERMIT}, drop);
router.delete("/:id/tags", drop);`),
  });
  expect(findingsIn(root)).toMatchObject([
    {
      severity: "warning",
      subject: "DELETE /:id/tags",
      message: `Any account can call DELETE /api/notes/:id/tags for any record, although PUT /api/notes/:id/tags checks "${HELD}". Check a right or the record's owner here too.`,
    },
  ]);
});

test("it takes a write, an id in the path, and a sibling that checks a right", () => {
  expectMarked({
    "src/notes.js": router(`${GUARDED}
const BY_ID = "/constant/:id";
router.post("/a/:id", drop); // !
router.put("/b/:slug", drop); // !
router.patch("/c/:id(\\\\d+)", drop); // !
router.delete(BY_ID, drop); // !
router.get("/d/:id", drop);
router.post("/e", drop);
router.post("/reset/:id/:token", drop);
router.post("/hook/:provider", drop);
router.delete("/gone/:id", (req, res) => res.sendStatus(405));`),
    "src/open.js": router(`router.put("/:id", login, drop);\nrouter.delete("/:id", drop);`),
    "src/roles.js":
      router(`router.put("/:id", (req, res, next) => (req.user.role === "teacher" ? next() : res.sendStatus(403)), drop);
router.delete("/:id", drop);`),
    "src/two.js": router(`${GUARDED}\nconst other = express.Router();\nother.delete("/:id", drop);`),
    "src/inline.js":
      router(`router.put("/:id", async (req, res) => { if (!req.user.permissions.includes("${HELD}")) return res.sendStatus(403); await Note.update(req.body); });
router.delete("/:id", drop); // !`),
    "src/nested.js": router(`${GUARDED}\nrouter.delete("/", drop); // !`),
    "src/app.js": `const app = require("express")(); app.use("/folders/:id/notes", require("./nested"));`,
  });
});

describe("the handler", () => {
  const LOAD = "const note = await Note.findByPk(req.params.id);";

  test("is guarded by a check, a refusal, or a condition on the caller", () => {
    expectMarked({
      "src/notes.js": handlers([
        `${LOAD} if (!note) return res.sendStatus(404); await note.destroy(); // !`,
        `${LOAD} if (note.authorId !== req.user.id) return res.sendStatus(404); await note.destroy();`,
        `${LOAD} if (note.teamId === req.user.teamId) await note.destroy();`,
        `${LOAD} const { user } = req; if (user.level < 3) throw new Error("x"); await note.destroy();`,
        `${LOAD} if (note.teamId !== res.locals.team) return next(new Error("x")); await note.destroy();`,
        `${LOAD} if (note.locked) throw new Forbidden(); await note.destroy();`,
        `${LOAD} if (req.headers.key !== process.env.KEY) return res.status(status.UNAUTHORIZED).end(); await note.destroy();`,
        `try { await Note.remove(req.params.id); } catch { res.sendStatus(403); }`,
        `${LOAD} await note.assertEditableBy(req.user); await note.destroy();`,
        `${LOAD} jwt.verify(req.body.token, KEY); await note.destroy();`,
        `${LOAD} assert(note.teamId === req.user.teamId); await note.destroy();`,
        `${LOAD} switch (req.user.kind) { case "editor": await note.destroy(); }`,
        `${LOAD} note.teamId !== req.user.teamId || (await note.destroy());`,
      ]),
    });
  });

  test("is guarded by a query that is limited to the caller", () => {
    expectMarked({
      "src/notes.js": handlers([
        "await Note.destroy({ where: { id: req.params.id, authorId: req.user.id } });",
        "await Note.update(req.body, { where: { id: req.params.id, shopId: req.shopId } });",
        "const where = { id: req.params.id }; where.authorId = req.auth.sub; await Note.destroy({ where });",
        "const where = { ...req.scope, id: req.params.id }; await Note.destroy({ where });",
        "const [note] = await req.user.getNotes({ where: { id: req.params.id } }); await note.destroy();",
        "await db.query(`DELETE FROM notes WHERE id = ${req.params.id} AND author = ${req.user.id}`);",
        "await Note.scope({ method: ['of', req.user.id] }).destroy({ where: { id: req.params.id } });",
        "await req.user.removeNote(req.params.id);",
        "const limit = (query) => { query.where.authorId = req.user.id; }; const options = { where: { id: req.params.id } }; limit(options); await Note.destroy(options);",
        "const limit = (list) => list.push({ authorId: req.user.id }); const all = [{ id: req.params.id }]; limit(all); await Note.destroy({ where: all });",
        `${LOAD} await note.removeReader(req.user.id);`,
        `${LOAD} await note.addReader(req.user.id);`,
      ]),
    });
  });

  test("is not guarded by noting who the caller is", () => {
    expectMarked({
      "src/notes.js": handlers(
        [
          `${LOAD} await note.update({ ...req.body, editorId: req.user.id }); // !`,
          `${LOAD} note.editorId = req.user.id; await note.save(); // !`,
          `${LOAD} logger.info("removed", req.user.id); await note.destroy(); // !`,
          `${LOAD} await note.destroy(); await record(req, "removed"); // !`,
          `if (!req.file) return res.sendStatus(400); const made = await Upload.create({ noteId: req.params.id, by: req.user.id }); res.json(await Upload.findByPk(made.id)); // !`,
          `if (!validationResult(req).isEmpty()) return res.sendStatus(400); ${LOAD} await note.destroy(); // !`,
        ],
        `const { validationResult } = require("express-validator");
const record = (req, action) => Entry.create({ action, userId: req.user ? req.user.id : null, ip: req.ip });`,
      ),
    });
  });

  test("is followed through controllers, wrappers and services", () => {
    expectMarked({
      "src/wrap.js":
        "module.exports = (fn) => (req, res, next) => Promise.resolve(fn(req, res, next)).catch(next);",
      "src/service.js": `const { Note } = require("./models");
class Service {
  async remove(id) { await Note.destroy({ where: { id } }); }
  async removeOwn(id, userId) { await Note.destroy({ where: { id, userId } }); }
  async removeChecked({ id, actor }) { await this.inspect(await Note.findByPk(id), actor); await this.remove(id); }
  async inspect(note, actor) { if (note.teamId !== actor.teamId) throw new Error("Not found"); }
  async reject(id, actor) { await this.removeChecked({ id, actor }); }
}
module.exports = new Service();`,
      "src/controller.js": `const wrap = require("./wrap");
const service = require("./service");
exports.open = wrap(async (req, res) => res.json(await service.remove(req.params.id)));
exports.own = wrap(async (req, res) => res.json(await service.removeOwn(req.params.id, req.user.id)));
exports.checked = async (req, res) => res.json(await service.removeChecked({ id: req.params.id, actor: req.user }));
exports.reject = async (req, res) => res.json(await service.reject(req.params.id, req.user));
exports.plain = function (req, res, next) { service.remove(req.params.id).then(() => res.end()).catch(next); };
exports.injected = (req, res) => registry.get("notes").update(req.params.id, req.body, req.user);`,
      "src/notes.js": router(`${GUARDED}
const [notes, wrap, handle] = [require("./controller"), require("./wrap"), require("express-async-handler")];
router.delete("/a/:id", notes.open); // !
router.delete("/b/:id", wrap(notes.plain)); // !
router.delete("/c/:id", handle(notes.plain)); // !
router.delete("/d/:id", notes.own);
router.delete("/e/:id", wrap(notes.checked));
router.delete("/f/:id", handle(notes.checked));
router.delete("/g/:id", notes.reject);
router.delete("/h/:id", notes.injected);
router.delete("/i/:id", notes.missing);
router.delete("/j/:id", wrap(notes.missing));
router.delete("/k/:id", wrap(notes.own));`),
    });
  });
});

describe("middleware", () => {
  /** One router for each of `shared`, which all of its routes run. */
  const behind = (shared) =>
    Object.fromEntries(
      shared.map((entry, index) => {
        const [code, mark] = entry.split(" // ");
        return [
          `src/r${index}.js`,
          router(`router.use(${code});\n${GUARDED}\nrouter.delete("/:id", drop);${mark ? " // !" : ""}`),
        ];
      }),
    );

  test("that the siblings share is no guard if it only signs the user in", () => {
    expectMarked(
      behind([
        "login // !",
        `require("passport").authenticate("jwt") // !`,
        `[require("helmet")(), express.json(), login] // !`,
        "(req, res, next) => (req.isAuthenticated() ? next() : res.redirect('/login')) // !",
        "(req, res, next) => { req.shopId = req.user.shopId; next(); } // !",
        "(error, req, res, next) => res.sendStatus(403) // !",
        "(req, res, next) => (req.user.isEditor ? next() : res.sendStatus(403))",
        "(req, res, next) => (req.user.level > 2 ? next() : res.sendStatus(401))",
        "(req, res, next) => { if (req.user.level > 2) next(); else res.end(); }",
        `(req, res, next) => (req.user.role === "teacher" ? next() : res.redirect("/"))`,
        "async (req, res, next) => ((await Seat.count({ where: { userId: req.user.id } })) ? next() : res.sendStatus(403))",
        "(req, res, next) => { req.params.id = req.user.id; next(); }",
        "(req, res, next) => { const { level } = req.user; if (level < 3) return res.sendStatus(401); next(); }",
        "async (req, res, next) => { const ok = await qualifies(req.user); if (!ok) throw new Error(); next(); }",
        "(req, res, next) => { const decoded = jwt.verify(req.get('token')); if (decoded.tier < 2) throw new Error(); next(); }",
        "(req, res, next) => { const decoded = jwt.verify(req.get('token')); if (!decoded.id) throw new Error(); req.user = { role: decoded.role || 'guest' }; next(); } // !",
        `require("express-acl").authorize`,
        `require("./missing")`,
      ]),
    );
  });

  test("of the route alone is a guard if it can refuse", () => {
    expectMarked({
      "src/lists.js": `const { permit } = require("./permit");\nexports.editors = [require("./login"), ${PERMIT}];`,
      "src/notes.js": router(`${GUARDED}
const { param } = require("express-validator");
const upload = require("multer")();
const rules = () => [param("id").isInt()];
const key = (req, res, next) => (req.get("key") === KEY ? next() : res.sendStatus(401));
const later = [login];
later.push(${PERMIT});
router.post("/a/:id", login, upload.single("file"), rules(), [[param("id").isInt()]], drop); // !
router.post("/b/:id", key, drop);
const validate = (schema, part) => (req, res, next) => (schema.test(req[part]) ? next() : res.sendStatus(400));
router.post("/v/:id", validate(NOTE, "body"), param("id").custom((id) => id > 0), drop); // !
router.post("/c/:id", ...require("./lists").editors, drop);
router.post("/d/:id", later, drop);
router.post("/e/:id", require("some-gate")(), drop);
router.post("/f/:id", param("id").custom(isMine), drop);
router.post("/g/:id", process.env.OPEN ? login : ${PERMIT}, drop);`),
    });
  });

  test("counts from `use`, `all`, `param` and `route`, by order and path", () => {
    const owns =
      "async (req, res, next, id) => ((await Note.findByPk(id)).authorId === req.user.id ? next() : res.end())";
    expectMarked({
      "src/notes.js": router(`router.use("/a", ${PERMIT});
router.all("/b/*", ${PERMIT});
router.param("mine", ${owns});
router.delete("/a/:id", drop);
router.delete("/b/:id", drop);
router.delete("/c/:mine", drop);
router.delete("/ab/:id", drop); // !
router.route("/d/:id").all(${PERMIT}).delete(drop);
router.route("/e/:id")
  .put(${PERMIT}, drop)
  .delete(drop); // !
router.use(${PERMIT});
router.delete("/f/:id", drop);`),
    });
  });

  test("that only loads the record is no guard", () => {
    const load = (where) =>
      `async (req, res, next) => { req.note = await Note.findOne({ where: { ${where} } }); next(); }`;
    expectMarked({
      "src/notes.js": router(`${GUARDED}
const remove = async (req, res) => res.json(await req.note.destroy());
router.param("noteId", async (req, res, next, id) => { req.note = await Note.findByPk(id); next(); });
router.delete("/a/:noteId", remove); // !
router.delete("/b/:id", ${load("id: req.params.id")}, remove); // !
router.delete("/c/:id", ${load("id: req.params.id, teamId: req.team")}, remove);
router.delete("/d/:id", remove);
router.delete("/e/:noteId", (req, res) => (req.note.teamId === req.user.teamId ? remove(req, res) : res.end()));`),
    });
  });

  test("counts from where the router is mounted", () => {
    const notes = (mark = "") => router(`${GUARDED}\nrouter.delete("/:id", drop);${mark}`);
    expectMarked({
      "src/app.js": `${IMPORTS}
const app = express();
const staff = (req, res, next) => (req.user.isAdmin ? next() : res.sendStatus(403));
app.use("/a", login, require("./a"));
app.use("/b", staff, require("./b"));
app.use("/c", staff);
app.use("/c/d", require("./c"));
app.use("/twice", staff, require("./d"));
app.use("/again", require("./d"));
app.use("/e", express.Router().use(staff));
app.use("/e", require("./e"));
app.use("/f", staff, require("./f")());
for (const name of names) app.use("/" + name, staff, require("./" + name));
app.use(staff);
require("./h")(app);`,
      "src/a.js": notes(" // !"),
      "src/b.js": notes(),
      "src/c.js": notes(),
      "src/d.js": notes(" // !"),
      "src/e.js": notes(),
      "src/f.js": `${IMPORTS}\nmodule.exports = () => { const router = express.Router();\n${GUARDED}\nrouter.delete("/:id", drop);\nreturn router; };`,
      "src/g.js": notes(),
      "src/h.js": `${IMPORTS}\nmodule.exports = (router) => {\n${GUARDED}\nrouter.delete("/h/:id", drop);\n};`,
    });
  });
});

test("it reads Koa, and TypeScript", () => {
  expectMarked({
    "src/notes.ts": `import Router from "@koa/router";
import { permit } from "./permit";
import { Note } from "./models";
const router = new Router({ prefix: "/notes" });
router.use(async (ctx, next) => { if (!ctx.state.user) ctx.throw(401); await next(); });
class Notes {
  remove = async (ctx: Context) => { ctx.body = await Note.destroy({ where: { id: ctx.params.id } }); };
  async own(ctx: Context) { await Note.destroy({ where: { id: ctx.params.id, authorId: ctx.state.user.id } }); }
}
const notes = new Notes();
router.put("/:id", ${PERMIT}, notes.remove);
router.del("remove", "/:id", notes.remove); // !
router.patch<State>("/:id", notes.remove as Middleware); // !
router.post("/:id/own", notes.own.bind(notes));
router.post("/:id/sure", async (ctx) => { const note = await Note.findByPk(ctx.params.id); ctx.assert(note.teamId === ctx.state.team, 404); await note.destroy(); });
export default router;`,
  });
});

test("a route that only unread code could guard gets a note", () => {
  const root = server({
    "src/broken.js": "exports.remove = (",
    "src/notes.js": router(`${GUARDED}\nrouter.delete("/:id", require("./broken").remove);`),
  });
  expect([findingsIn(root), routeGaps(openProject(root))]).toMatchObject([
    [],
    [{ file: "src/notes.js", line: 8 }],
  ]);
});

test("ESLint agrees, and follows the editor's text and a change in another file", async () => {
  const text = router(`${GUARDED}\nrouter.delete("/:id", require("./remove"));`);
  const controller = (handler) => ({
    "src/remove.js": `const { Note } = require("./models");\nmodule.exports = ${handler};`,
  });
  const root = server({ "src/notes.js": text, ...controller(DROP) });
  const rules = async (code) => (await lintText(root, "src/notes.js", code)).map(ruleOf);
  expect(await lintAll(root)).toEqual(comparable(auditOf(root)));
  expect([await rules(text), await rules(`\n${text}`)]).toEqual([[RULE], [RULE]]);
  expect(await rules(text.replace('"/:id", ', `"/:id", ${PERMIT}, `))).toEqual([]);
  write(root, controller(DROP.replace("{ id:", "{ authorId: req.user.id, id:")));
  await aSecond();
  expect([await rules(text), await rules(`\n${text}`)]).toEqual([[], []]);
});

test("a status counts wherever it is written, and a refusal of the input does not", () => {
  const unless = (refusal) =>
    `if (req.query.mode) ${refusal}; await Note.destroy({ where: { id: req.params.id } });`;
  expectMarked({
    "src/http.js": `exports.CODES = { closed: 403, odd: 422 };
exports.NotYours = class extends Error { status = 403; };
exports.Odd = class extends Error { status = 422; };`,
    "src/notes.js": handlers(
      [
        unless("return res.sendStatus(CODES.closed)"),
        unless("throw new NotYours()"),
        unless("return next(new HttpError(CODES.closed))"),
        unless('throw new Error("You are not allowed to do this")'),
        `${unless("return res.sendStatus(CODES.odd)")} // !`,
        `${unless("throw new Odd()")} // !`,
        `${unless('throw new Error("This file type is not permitted")')} // !`,
        `${unless('return res.status(409).send("You cannot delete a pinned note")')} // !`,
      ],
      'const { CODES, NotYours, Odd } = require("./http");',
    ),
  });
});

test("eslint --cache notices a guard that is removed in another file", async () => {
  const controller = (guard) =>
    `exports.remove = async (req, res) => { ${guard} await Note.destroy({ where: { id: req.params.id } }); };`;
  const root = server({
    "src/notes.js": router(`${GUARDED}\nrouter.delete("/:id", require("./controller").remove);`),
    "src/controller.js": controller("if (req.user.level < 2) return res.sendStatus(403);"),
    "eslint.config.cjs": `module.exports = [require(${JSON.stringify(REPOSITORY)}).configs.strict];`,
  });
  const eslint = path.join(REPOSITORY, "node_modules/eslint/bin/eslint.js");
  const lint = async () => (await node([eslint, "--cache", "src/notes.js"], { cwd: root })).stdout;
  expect(await lint()).not.toContain(RULE);
  write(root, { "src/controller.js": controller("") });
  expect(await lint()).toContain(RULE);
});

test("it follows other layouts of routers and controllers", () => {
  const esm = `import express, { Router } from "express";\nimport { permit } from "./permit.js";\nimport { Note } from "./models.js";`;
  const remove = "res.json(await Note.destroy({ where: { id: req.params.id } }));";
  const own = remove.replace("{ id:", "{ userId: req.user.id, id:");
  expectMarked({
    "src/controllers.js": `${esm}
export async function remove(req, res) { ${remove} }
export const own = async ({ user, params }, res) => res.json(await Note.destroy({ where: { id: params.id, userId: user.id } }));
export default class Notes { static async remove(req, res) { ${remove} } static async own(req, res) { ${own} } }
export const removeOne = (Model) => async (req, res) => res.json(await Model.destroy({ where: { id: req.params.id } }));
export const removeIf = (test) => async (req, res) => { if (await test(req)) ${remove} };`,
    "src/modules.js": `${esm}
import Notes, * as notes from "./controllers.js";
export const router = Router({ mergeParams: true });
const canEdit = ${PERMIT};
router.put("/:id", canEdit, notes.remove);
router.delete("/a/:id", notes.remove); // !
router.delete("/b/:id", notes.own);
router.delete("/c/:id", Notes.remove); // !
router.delete("/d/:id", Notes.own);
router.delete("/e/:id", (req, res) => Notes.remove(req, res)); // !
router.delete("/f/:id", (...all) => Notes.own(...all));
router.delete("/g/:id", function () { return Notes.own.apply(this, arguments); });
router.delete("/h/:id", notes.removeOne(Note)); // !
router.delete("/i/:id", notes.removeIf((req) => req.user.level > 2));
router.delete("/j/:id", (req, res) => actions[req.body.action](req.params.id));`,
    "src/class.js": `${esm}
export class Notes {
  router = express.Router();
  constructor() {
    this.router.put("/:id", ${PERMIT}, this.remove);
    this.router.delete("/a/:id", this.remove); // !
    this.router.delete("/b/:id", this.own.bind(this));
  }
  remove = async (req, res) => { ${remove} };
  async own(req, res) { ${own} }
}`,
    "src/base.js": `${esm}\nexport const router = Router();\nrouter.use("/staff", ${PERMIT});\nrouter.put("/:id", ${PERMIT}, () => {});`,
    "src/added.js": `import { router } from "./base.js";\nimport { remove } from "./controllers.js";
router.delete("/staff/:id", remove);
router.delete("/:id", remove); // !`,
    "src/made.js": `${esm}
import { remove } from "./controllers.js";
const staffRouter = () => { const made = Router(); made.use((req, res, next) => (req.user.level > 2 ? next() : res.end())); return made; };
const router = staffRouter();
router.put("/:id", ${PERMIT}, remove);
router.delete("/:id", remove);`,
  });
});

test("it is quiet about a guard that runs late, or in a callback", () => {
  const drop = "Note.destroy({ where: { id: req.params.id } })";
  expectMarked({
    "src/notes.js": handlers([
      `await sequelize.transaction(async () => { if (req.user.level > 2) await ${drop}; });`,
      `await sequelize.transaction(async () => { await ${drop}; }); // !`,
      "Note.findByPk(req.params.id).then((note) => note.teamId === req.user.teamId && note.destroy());",
      "Note.findById(req.params.id, (error, note) => { if (note.teamId === req.user.teamId) note.destroy(); });",
      "const notes = await Note.findAll(); await notes.find(({ id, userId }) => id === req.params.id && userId === req.user.id).destroy();",
      `const { user } = storage.getStore(); if (user.level > 2) await ${drop};`,
      `await Note.destroy({ where: { id: req.params.id, userId: currentUserId() } });`,
      `const me = getAuth(req); await Note.destroy({ where: { id: req.params.id, userId: me.id } });`,
      `await Note.destroy({ where: { id: req.params.id, userId: req.headers["x-user-id"] } });`,
      `await Note.destroy({ where: { id: req.params.id, userId: req.cookies.uid } });`,
      `await fetch(URL + req.params.id, { method: "DELETE", headers: { authorization: req.headers.authorization } });`,
      `for (let i = 0; i < req.user.quota; i++) await ${drop};`,
      `await Note.update({ done: true }, { where: { id: req.params.id }, actor: req.user });`,
    ]),
  });
});
