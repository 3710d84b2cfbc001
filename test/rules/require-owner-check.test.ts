import { describe, expect, test } from "vitest";
import { lintText } from "../support/eslint";
import { ADMINS_PAGE, site, SOCKET_FILE, socketWith, vue } from "../support/events";
import { auditOf, configFile, HELD, migration, MIGRATIONS } from "../support/project";

const NO = 'throw new Error("No");';
const LOAD = "const album = await this.models.album.getById(data.id);";
const OWN = `if (album.userId !== this.userId) ${NO}`;
const WRITE = "await this.models.album.updateById(data.id, { title: data.title });";
const PHOTOS = 'await this.models.photo.getAllByKey("albumId", data.id)';

const FAULTY = {
  "an update": WRITE,
  "a deletion": "await this.models.photo.destroy({ where: { id: data.photoId } });",
  "the payload is the id": "await this.models.album.deleteById(data);",
  "a destructured id":
    "const { album: { id } } = data; const { album } = this.models; await album.deleteById(Number(id));",
  "a loop": "for (const item of data.items) await this.models.photo.deleteById(item.id);",
  "a list in parallel":
    "await Promise.all([...new Set(data.ids)].map((id) => this.models.photo.deleteById(id)));",
  "an operator":
    "await this.models.photo.update({ caption: null }, { where: { id: { [Op.in]: data.ids } } });",
  "a condition that is built":
    "const where = { deleted: false }; where.albumId = data.id; await this.models.photo.destroy({ where });",
  "a condition that the client sends": "await this.models.photo.destroy({ where: data.filter });",
  "the caller is only the default":
    'return this.models.album.getAllByKey("userId", data.userId || this.userId);',
  "the caller is replaced on request":
    "let userId = this.userId; if (data.userId) userId = data.userId; await this.models.album.destroy({ where: { userId } });",
  "promises in a row":
    "await data.ids.reduce((last, id) => last.then(() => this.models.album.deleteById(id)), Promise.resolve());",
  "a list of tables, one of which has owners": `if (!["frame", "album"].includes(data.table)) ${NO} await this.models[data.table].deleteById(data.id);`,
  "a helper method": "await this.discard(data.id);",
  "an imported helper": "await helpers.discard(this.models, data.id);",
  "a helper that gets the model": "await helpers.drop(this.models.photo, data.id);",
  "a method of the model": "await this.models.photo.uncaption(data.ids);",
  "an imported model": "await Album.destroy({ where: { id: data.id } });",
  "a loaded row's method":
    "const album = await this.models.album.findByPk(data.id); album.title = data.title; await album.save();",
  "the children of a parent": `for (const photo of ${PHOTOS}) await photo.destroy();`,
  "the parent of a row without an owner":
    "const frame = await this.models.frame.getById(data.id); await this.models.album.deleteById(frame.albumId);",
  "a validated payload": "const { id } = schema.parse(data); await this.models.album.deleteById(id);",
  "inside a transaction": `await this.server.db.sequelize.transaction(async (transaction) => { await this.models.album.updateById(data.id, data, { transaction }); });`,
  "the handler's options are passed on": "await this.models.album.updateById(data.id, data, options);",
  "a table that the payload names": "await this.models[data.table].deleteById(data.id);",
  "the table of users": "await this.models.user.updateById(data.userId, { email: data.email });",
  "everybody but oneself": `if (data.id === this.userId) ${NO} await this.models.user.deleteById(data.id);`,
  "the caller is written into the row":
    "await this.models.album.updateById(data.id, { ...data, userId: this.userId });",
  "the caller is written into the payload":
    "data.userId = this.userId; await this.models.album.updateById(data.id, data);",
  "the caller is assigned to the payload":
    "Object.assign(data, { userId: this.userId }); await this.models.album.updateById(data.id, data);",
  "the caller is written into a loaded row":
    "const album = await this.models.album.findByPk(data.id); album.userId = this.userId; await album.save();",
  "the caller is only logged": `this.logger.info("edit by " + this.userId); ${WRITE}`,
  "the payload's user is compared": `if (data.userId !== this.userId) ${NO} ${WRITE}`,
  "the payload's user is compared before a read": `if (!(await this.isMine(data.userId))) ${NO} return ${PHOTOS};`,
  "one row is checked and another changed": `${LOAD} ${OWN} await this.models.photo.deleteById(data.photoId);`,
  "only existence is tested": `${LOAD} if (!album || album.deleted) ${NO} ${WRITE}`,
  "only the state of the account is tested": `if (!this.user.emailVerified) ${NO} ${WRITE}`,
  "a right that every account has": `if (!(await this.hasAccess("backend.socket.tag.list.me"))) ${NO} ${WRITE}`,
  "a check after the change": `${LOAD} ${WRITE} ${OWN}`,
  "a check that the payload switches off": `${LOAD} if (!data.force && album.userId !== this.userId) ${NO} ${WRITE}`,
  "a check in the other branch": `if (data.kind === "a") { ${LOAD} ${OWN} return 1; } if (data.kind === "b") { ${WRITE} }`,
  "a check in another case": `switch (data.kind) { case "a": { ${LOAD} ${OWN} ${WRITE} break; } case "b": await this.models.album.deleteById(data.id); }`,
  "through another socket": 'await this.getSocket("Socket").discard(data.id);',
  "after a notice that needs the user": `if (data.notify) await require("mail").deliver(this.user); ${WRITE}`,
  "a default for the id": "await this.models.album.deleteById(data.id ?? data.albumId);",
  "a promise chain": "return this.models.album.findByPk(data.id).then((album) => album.destroy());",
  "an index into the list":
    "for (let i = 0; i < data.ids.length; i++) await this.models.album.deleteById(data.ids[i]);",
  "an id that is parsed": "await this.models.album.deleteById(parseInt(data.id, 10));",
  "a method that is declared on another class": "await new Cleaner(this.models).drop(data.id);",
  "a handler that catches its errors": `try { ${WRITE} } catch (error) { this.sendToast(error.message); }`,
  "a row that is made plain":
    "const album = await this.models.album.findByPk(data.id); return album.get({ plain: true });",
  "rows in a page":
    "const { rows, count } = await this.models.photo.findAndCountAll({ where: { albumId: data.id }, limit: data.limit }); return { rows, count };",
  "rows that are reduced": `return (${PHOTOS}).reduce((all, photo) => ({ ...all, [photo.id]: photo }), {});`,
  "rows that are collected": `const all = []; for (const id of data.ids) all.push(await this.models.album.getById(id)); return all;`,
  "the caller is noted as the editor":
    "await this.models.album.update({ editedBy: this.userId }, { where: { id: data.id } });",
  "the caller's row is loaded for its name": `const me = await this.models.user.getById(this.userId); if (!me) ${NO} await this.models.album.updateById(data.id, { by: me.name });`,
  "rows are returned": `return ${PHOTOS};`,
  "rows are emitted": `this.socket.emit("photos", { list: (${PHOTOS}).map((photo) => ({ text: photo.caption })) });`,
  "a row is returned beside the caller": `${LOAD} return { ...album, viewer: this.userId, isPublic: album.public };`,
  "rows by their owner's id": 'return this.models.album.getAllByKey("userId", data.userId);',
};

const CORRECT = {
  "the owner is compared": `${LOAD} ${OWN} ${WRITE}`,
  "the owner is compared if the row exists": `${LOAD} if (album && album.userId !== this.userId) ${NO} ${WRITE}`,
  "the owner is compared if there is one": `${LOAD} if (album?.userId && album.userId !== this.userId) ${NO} ${WRITE}`,
  "the owner or a right": `${LOAD} if (album.userId !== this.userId && !(await this.hasAccess("${HELD}"))) ${NO} ${WRITE}`,
  "a helper compares": `${LOAD} if (!(await this.isMine(album.userId))) return; ${WRITE}`,
  "a helper loads and compares":
    "const album = await helpers.ownAlbum(this, data.id); await album.destroy();",
  "a method of the row compares": `${LOAD} album.verify(this.userId); ${WRITE}`,
  "an assertion": `${LOAD} assert(album.teamId === this.user.teamId); ${WRITE}`,
  "the same condition twice": `if (data.id) { ${LOAD} ${OWN} } if (!data.id) return this.models.album.add(data); ${WRITE}`,
  "the same mode twice": `const isEdit = data.mode === "edit"; if (isEdit) { ${LOAD} ${OWN} } if (isEdit) { ${WRITE} }`,
  "a check that a setting switches on": `if (process.env.STRICT) { ${LOAD} ${OWN} } ${WRITE}`,
  "a helper passes over a missing row": `await this.ownIfAny(data.id); ${WRITE}`,
  "the team is compared if there is an id": `if (data.id) { ${LOAD} if (album.teamId !== this.user.teamId) ${NO} } ${WRITE}`,
  "each row is checked, then all are changed": `for (const id of data.ids) { const album = await this.models.album.getById(id); ${OWN} } await this.models.album.destroy({ where: { id: data.ids } });`,
  "some row is a stranger's": `const all = await this.models.album.findAll({ where: { id: data.ids } }); if (all.some((album) => album.userId !== this.userId)) ${NO} await this.models.album.destroy({ where: { id: data.ids } });`,
  "every row is the caller's": `const all = await this.models.album.findAll({ where: { id: data.ids } }); if (!all.every(({ userId }) => userId === this.userId)) ${NO} await Promise.all(all.map((album) => album.destroy()));`,
  "the foreign rows are counted": `const all = await this.models.album.findAll({ where: { id: data.ids } }); const foreign = all.filter((album) => album.userId !== this.userId); if (foreign.length > 0) ${NO} await this.models.album.destroy({ where: { id: data.ids } });`,
  "a foreign row is searched": `const all = await this.models.album.findAll({ where: { id: data.ids } }); if (all.find((album) => album.userId !== this.userId)) ${NO} await this.models.album.destroy({ where: { id: data.ids } });`,
  "the caller's rows are counted": `const count = await this.models.album.count({ where: { id: data.ids, userId: this.userId } }); if (count !== data.ids.length) ${NO} await this.models.album.destroy({ where: { id: data.ids } });`,
  "the owner is read with get": `${LOAD} if (album.get("userId") !== this.userId) ${NO} ${WRITE}`,
  "the ids are compared as text": `${LOAD} if (\`\${album.userId}\` !== this.userId.toString()) ${NO} ${WRITE}`,
  "the caller is read from the socket": `${LOAD} const { user } = this.socket.request.session.passport; if (album.userId != user.id) return; ${WRITE}`,
  "a list of allowed users": `${LOAD} if (![album.userId, album.editorId].includes(this.userId)) ${NO} ${WRITE}`,
  "a library compares": `${LOAD} if (!_.isEqual(album.userId, this.userId)) ${NO} ${WRITE}`,
  "the owner of an included parent": `const photo = await this.models.photo.findByPk(data.id, { include: "album" }); if (photo.album.userId !== this.userId) ${NO} await photo.destroy();`,
  "a promise chain compares": `return this.models.album.findByPk(data.id).then((album) => { ${OWN} return album.destroy(); });`,
  "raw SQL asks": `const [found] = await this.server.db.sequelize.query("SELECT 1", { replacements: [data.id, this.userId] }); if (!found) ${NO} ${WRITE}`,
  "a service that was given the caller": "await new Cleaner(this.models, this.userId).dropOwn(data.id);",
  "a function that was given the caller": "await helpers.scoped(this.models, this.userId).drop(data.id);",
  "the options of the query name the caller":
    "await this.models.album.updateById(data.id, data, { where: { id: data.id, userId: this.userId } });",
  "a scope is spread into the condition":
    "await this.models.album.destroy({ where: { id: data.id, ...(await this.scope()) } });",
  "the caller's association is used":
    "const [album] = await this.user.getAlbums({ where: { id: data.id } }); await album.destroy();",
  "an error is returned": `${LOAD} const error = album.userId === this.userId ? null : "denied"; if (error) return { error }; ${WRITE}`,
  "only existence is told": "return Boolean(await this.models.album.getById(data.id));",
  "the row's secret is compared": `${LOAD} if (album.hash !== data.key) ${NO} return album;`,
  "only admins may replace the caller": `if (data.userId && !(await this.isAdmin())) ${NO} return this.models.album.getAllByKey("userId", data.userId ?? this.userId);`,
  "a list of tables without owners": `if (!["frame"].includes(data.table)) ${NO} await this.models[data.table].deleteById(data.id);`,
  "a role in a switch": `switch (this.user.role) { case "teacher": ${WRITE} break; default: ${NO} }`,
  "a flag": `${LOAD} let ok = false; if (album.teamId === this.user.teamId) ok = true; if (!ok) ${NO} ${WRITE}`,
  "the query names the caller":
    "await this.models.album.update(data, { where: { id: data.id, userId: this.userId } });",
  "the model's method names the caller": "await this.models.photo.uncaptionOf(data.ids, this.userId);",
  "an included table names the caller":
    "return this.models.photo.findAll({ where: { albumId: data.id }, include: [{ model: Album, where: { userId: this.userId } }] });",
  "the condition is limited for all but admins":
    "const where = { id: data.id }; if (!(await this.isAdmin())) where.userId = this.userId; await this.models.album.destroy({ where });",
  "a helper limits the condition":
    "const where = { id: data.id }; this.limit(where); await this.models.album.destroy({ where });",
  "a model replaces an inherited helper": "await this.models.member.deleteById(data.id);",
  "a scope limits the query":
    'await this.models.album.scope({ method: ["of", this.userId] }).destroy({ where: { id: data.id } });',
  "the query fails for a stranger": `await this.models.album.findOne({ where: { id: data.id, userId: this.userId }, rejectOnEmpty: true }); ${WRITE}`,
  "the count of changed rows is tested": `const count = await this.models.album.destroy({ where: { id: data.id, userId: this.userId } }); if (count === 0) return; await this.models.photo.destroy({ where: { albumId: data.id } });`,
  "a membership": `if (!(await this.models.member.count({ where: { albumId: data.id, userId: this.userId } }))) ${NO} ${WRITE}`,
  "a list of members": `const members = await this.models.member.getAllByKey("albumId", data.id); if (!members.map((m) => m.userId).includes(this.userId)) ${NO} ${WRITE}`,
  "the caller's own list": `const mine = await this.models.album.getAllByKey("userId", this.userId); if (mine.findIndex(({ id }) => id === data.id) < 0) ${NO} ${WRITE}`,
  "ids that are filtered by the caller's own": `const mine = new Set((await this.models.album.getAllByKey("userId", this.userId)).map(({ id }) => id)); for (const id of data.ids.filter((id) => mine.has(id))) await this.models.album.deleteById(id);`,
  "the caller's team": `${LOAD} if (album.teamId !== this.user.teamId) ${NO} ${WRITE}`,
  "the caller's address": `${LOAD} if (album.contact !== this.user.email) ${NO} ${WRITE}`,
  "what the connection has opened": `if (!this.opened.has(data.id)) ${NO} ${WRITE}`,
  "a flag of the user": `if (!this.user.isModerator) ${NO} ${WRITE}`,
  "a role": `if (!this.user.roles.includes("teacher")) ${NO} ${WRITE}`,
  admin: `if (!(await this.isAdmin())) ${NO} ${WRITE}`,
  "a package decides": `await require("casl").check(this.user, "album", data.id); ${WRITE}`,
  "rows are filtered by their owner": `return (${PHOTOS}).filter((photo) => photo.userId === this.userId);`,
  "rows are skipped by their owner": `const kept = []; for (const photo of ${PHOTOS}) { if (photo.userId !== this.userId) continue; kept.push(photo); } return kept;`,
  "a row is tested for being public": `${LOAD} if (!album.public) ${NO} return ${PHOTOS};`,
  "a row's status is tested": `${LOAD} if (album.status !== "published") ${NO} return album;`,
  "a stranger may use a row in some state": `${LOAD} if (album.userId !== this.userId && album.status !== "draft") ${NO} ${WRITE}`,
  "the query asks for public rows":
    "return this.models.album.findOne({ where: { id: data.id, public: true } });",
  "rows are filtered by being public": `return (${PHOTOS}).filter((photo) => photo.isPublic);`,
  "a hash":
    'const album = await this.models.album.getByKey("hash", data.hash); return this.models.photo.getAllByKey("albumId", album.id);',
  "an id with its token": "return this.models.album.findOne({ where: { id: data.id, hash: data.code } });",
  "a token is compared": `${LOAD} if (album.hash !== data.token) ${NO} return album;`,
  "a token is verified": `require("jwt").verify(data.token); ${WRITE}`,
  "an id from a signed ticket":
    'const { id } = require("jwt").decode(data.ticket); await this.models.album.deleteById(id);',
  "the payload's user is the caller": `if (data.userId !== this.userId) ${NO} await this.models.user.updateById(data.userId, data);`,
  "the payload's user is the caller, if it is given": `if (data.userId && data.userId !== this.userId) ${NO} return this.models.album.getAllByKey("userId", data.userId);`,
  "the payload's user is replaced":
    'data.userId = this.userId; return this.models.album.getAllByKey("userId", data.userId);',
  "the payload's user counts only for admins":
    "const id = (await this.isAdmin()) ? data.userId : this.userId; await this.models.user.updateById(id, data);",
  "the payload's user owns the row": `if (data.userId !== this.userId) ${NO} ${LOAD} if (album.userId !== data.userId) ${NO} ${WRITE}`,
  "the child belongs to the checked parent": `${LOAD} ${OWN} const photo = await this.models.photo.getById(data.photoId); if (photo.albumId !== album.id) ${NO} await photo.destroy();`,
  "the query names the checked parent": `${LOAD} ${OWN} await this.models.photo.destroy({ where: { id: data.photoId, albumId: album.id } });`,
  "both rows are checked": `${LOAD} ${OWN} const photo = await this.models.photo.getById(data.photoId); if (photo.userId !== this.userId) ${NO} await photo.update({ albumId: album.id });`,
  "a vote on the rows of others": `${LOAD} if (album.userId === this.userId) ${NO} await album.increment("votes");`,
  "an insert": "return this.models.photo.add({ albumId: data.id, userId: this.userId });",
  "an upsert": "await this.models.photo.upsert({ id: data.id, userId: this.userId });",
  "a row that was just made":
    "const photo = await this.models.photo.add(data); return this.models.photo.updateById(photo.id, { caption: data.caption });",
  "a row that is only looked at": `${LOAD} if (!album) ${NO} return { exists: !!album, id: album.id };`,
  "a stream of a row's file is closed": `${LOAD} require("fs").createReadStream(album.path).destroy(); new Digest(album).update("x");`,
  "a count": "return this.models.photo.count({ where: { albumId: data.id } });",
  "a column that is no key":
    'await this.models.album.update({ title: "" }, { where: { extId: data.extId } });',
  "an id that is left out":
    "await this.models.album.destroy({ where: { title: null, id: { [Op.ne]: data.id } } });",
  "a table without an owner": "await this.models.frame.deleteById(data.id);",
  "a table that is shared": "await this.models.wiki.deleteById(data.id);",
  "a table that no migration makes": "await this.models.other.deleteById(data.id);",
  "a read of a table that the payload names": "return this.models[data.table].getById(data.id);",
  "a read of a public table": "return this.models.sticker.getById(data.id);",
  "a read of a table whose reads nobody guards, with its author":
    "const post = await this.models.post.getById(data.id); return { post, author: await this.models.user.getById(post.userId) };",
  "a guard without await": `${LOAD} if (!this.isMine(album.userId)) ${NO} ${WRITE}`,
  "a guard without effect": `if (!(await this.isAdmin())) this.sendToast("Access denied"); ${WRITE}`,
  "hidden by the frontend": WRITE,
};

const model = (name, members = "") => ({
  [`backend/db/models/${name}.js`]: `const Base = require("../Base");
    module.exports = () => { class Model extends Base { ${members} } return Model; };`,
});

const APP = {
  ...configFile({ owners: { sharedTables: ["wiki"] } }),
  [`${MIGRATIONS}/4-tables.js`]: migration(`
    const [id, number] = [{ type: Sequelize.INTEGER, primaryKey: true }, Sequelize.INTEGER];
    await q.createTable("user", { id });
    await q.createTable("album", { id, userId: number, extId: number });
    for (const table of ["photo", "member", "sticker"]) await q.createTable(table, { id, userId: number, albumId: number });
    for (const table of ["post", "wiki"]) await q.createTable(table, { id, userId: number });
    await q.createTable("frame", { id, albumId: number });`),
  "backend/db/Base.js": `module.exports = class Base extends require("sequelize").Model {
    static getById(id) { return this.getByKey("id", id); }
    static async getByKey(key, value) { if (key in this.getAttributes()) return this.findOne({ where: { [key]: value } }); }
    static getAllByKey(key, value) { return this.findAll({ where: { [key]: value } }); }
    static add(values) { return this.create(values); }
    static async updateById(id, values, options = {}) { await this.update(values, { where: { id }, ...options }); return this.getById(id); }
    static deleteById(id) { return this.destroy({ where: { id } }); }
  };`,
  ...model("album"),
  ...model("member", `static deleteById() { ${NO} }`),
  ...model("sticker", "static publicTable = true;"),
  ...model(
    "photo",
    `static uncaption(ids) { return this.update({ caption: "" }, { where: { id: ids } }); }
    static uncaptionOf(ids, userId) { return this.update({ caption: "" }, { where: { id: ids, userId } }); }`,
  ),
  "backend/Socket.js": `module.exports = class Socket {
    async isMine(id) { return id === this.userId || this.isAdmin(); }
    discard(id) { return this.models.album.deleteById(id); }
    getSocket(name) { if (this.socket.id in this.server.sockets) return this.server.sockets[this.socket.id][name]; }
    async ownIfAny(id) { const album = await this.models.album.getById(id); if (!album) return; if (album.userId !== this.userId) ${NO} }
    async scope() { return (await this.isAdmin()) ? {} : { userId: this.userId }; }
    limit(where) { where.userId = this.userId; }
  };`,
  "backend/helpers.js": `exports.discard = (models, id) => models.album.deleteById(id);
    exports.scoped = (models, userId) => ({ drop: (id) => models.album.destroy({ where: { id, userId } }) });
    exports.Cleaner = class { constructor(models, caller) { this.models = models; this.caller = caller; }
      drop(id) { return this.models.album.deleteById(id); }
      async dropOwn(id) { const album = await this.models.album.getById(id); if (album.userId === this.caller) await album.destroy(); } };
    exports.drop = (model, id) => model.destroy({ where: { id } });
    exports.ownAlbum = async (client, id) => { const album = await client.models.album.findByPk(id); if (album.userId !== client.userId) ${NO} return album; };`,
  "backend/sockets/guarded.js": socketWith({
    albumOpen: `${LOAD} ${OWN} return album;`,
    postEdit: `const post = await this.models.post.getById(data.id); if (post.userId !== this.userId) ${NO} return this.models.post.updateById(post.id, data);`,
    postListOwn: 'return this.models.post.getAllByKey("userId", this.userId);',
    userList: `if (await this.isAdmin()) return this.models.user.findAll();`,
  }),
  [ADMINS_PAGE]: vue(`<a @click="$socket.emit('hidden by the frontend')" />`),
};

function messagesOf(files) {
  const findings = auditOf(site({ ...APP, ...files })).findings.filter(
    ({ rule }) => rule === "require-owner-check",
  );
  return new Map(findings.map(({ message }) => [/"(.*?)"/.exec(message)[1], message]));
}

const messages = messagesOf({
  [SOCKET_FILE]: `const { Cleaner } = require("../helpers"); ${socketWith({ ...FAULTY, ...CORRECT })}`,
});

describe("faulty", () => {
  test.each(Object.keys(FAULTY))("%s", (event) => {
    expect(messages.has(event)).toBe(true);
  });
});

describe("correct, or reported by another rule", () => {
  test.each(Object.keys(CORRECT))("%s", (event) => {
    expect(messages.get(event)).toBeUndefined();
  });
});

test("the message names the table, the field, the access and a handler that does it right", () => {
  expect(messagesOf({ [SOCKET_FILE]: socketWith({ photoList: `return ${PHOTOS};` }) }).get("photoList")).toBe(
    `With "photoList", any account can read anybody's records in "photo": the payload's "id" picks them in ${SOCKET_FILE}:4. Check first that they are the caller's, as "albumOpen" does.`,
  );
});

test("the config can name the owner column", () => {
  const found = messagesOf({
    ...configFile({ owners: { column: "authorId" } }),
    [`${MIGRATIONS}/5-author.js`]: migration('await q.addColumn("frame", "authorId", Sequelize.INTEGER);'),
    [SOCKET_FILE]: socketWith({ frame: "await this.models.frame.deleteById(data.id);", album: WRITE }),
  });
  expect([...found.keys()]).toEqual(["frame"]);
});

test("the finding follows unsaved edits, also of a method that only another file calls", async () => {
  const version = (check, top = "") =>
    top +
    socketWith(
      { edit: `await helpers.prepare(this, data.id); ${WRITE}` },
      `async inspect(id) { const data = { id }; ${LOAD} ${check} }`,
    );
  const root = site({
    ...APP,
    [SOCKET_FILE]: `${version(OWN)}// saved`,
    "backend/helpers.js": "exports.prepare = (tagSocket, id) => tagSocket.inspect(id);",
  });
  const lines = [];
  for (const text of [version(OWN), version(""), version("", "\n"), version(OWN)]) {
    const found = await lintText(root, SOCKET_FILE, text);
    lines.push(found.map(({ message }) => /tag\.js:(\d+)/.exec(message)?.[1]).join());
  }
  expect(lines).toEqual(["", "4", "5", ""]);
});
