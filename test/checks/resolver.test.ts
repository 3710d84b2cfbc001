import { expect, test } from "vitest";
import { Functions } from "../../src/project/functions";
import { openProject } from "../../src/project/open";
import { lineOf } from "../../src/syntax/locations";
import { auditOf, brief, HELD, project } from "../support/project";

const chain = Object.fromEntries(
  Array.from({ length: 60 }, (_, i) => [`chain/${i}.js`, `module.exports = require("./${i + 1}");`]),
);

const opened = openProject(
  project({
    ...chain,
    "plain.js": "exports.list = () => 1;\nexports.wrapped = guarded(() => 2);",
    "other.mjs": "export function show() {}\nexport default function () {}",
    "barrel.mjs":
      'export * from "./plain";\nexport * from "./other.mjs";\nexport { show as view } from "./other.mjs";',
    "spread.js": 'module.exports = { ...require("./plain"), books: require("./controller") };',
    "merged.js": 'module.exports = Object.assign({}, require("./plain"));',
    "assigned.js": "const shelf = {};\nshelf.sort = () => 1;\nmodule.exports = shelf;",
    "base.js": "exports.Base = class {\n  count() {}\n};\nclass Unrelated { count() {} }",
    "controller.js": `const { Base } = require("./base");
      class Books extends Base {
        constructor() { super(); this.lend = this.lend.bind(this); this.stock = new (require("./stock"))(); }
        lend() {}
        renew = () => {};
      }
      module.exports = new Books();`,
    "stock.js": "function Stock() {}\nStock.prototype.order = function () {};\nmodule.exports = Stock;",
    "factory.js": "module.exports = (db) => {\n  const archive = () => 1;\n  return { archive };\n};",
    "models/loan.js": `const { Model } = require("sequelize");
      module.exports = () => { class Loan extends Model {
        static overdue() {}
      } return Loan; };`,
    "models/index.js":
      "const db = {};\nfor (const model of load()) db[model.name] = model;\nmodule.exports = db;",
    "own.js": `exports.run = () => 1;
      exports.short = exports.run;
      exports.long = module.exports.run;
      exports.all = function () { return { run: this.run }; };`,
    "ring.js": 'module.exports = require("./ring");',
    "broken.js": "exports.list = (;",
    "either.js": "exports.pick = process.env.X ? () => 1 : () => 2;",
  }),
);

function resolved(code) {
  const text = `use(${code});`;
  const changed = opened.with(new Map([["caller.js", { hash: text, text, encoding: "utf8" }]]));
  const functions = new Functions(changed);
  const source = functions.sourceOf("caller.js");
  const found = functions.resolve(source, source.outline.calls[0].arguments[0]);
  if (found.kind === "unknown") return found.reason;
  if (found.kind === "package") return `${found.specifier} ${found.path.join(".")}`;
  const place = `${found.source.file}:${lineOf(found.fn ?? found.call)}`;
  return `${found.kind === "result" ? "result " : ""}${place}${found.isByName ? " by name" : ""}`;
}

test.each([
  ['require("./plain").list', "plain.js:1"],
  ['require("./plain").wrapped', "result plain.js:2"],
  ['require("./other.mjs").default', "other.mjs:2"],
  ['require("./barrel.mjs").show', "other.mjs:1"],
  ['require("./barrel.mjs").view', "other.mjs:1"],
  ['require("./barrel.mjs").list', "plain.js:1"],
  ['require("./spread").list', "plain.js:1"],
  ['require("./merged").list', "plain.js:1"],
  ['require("./assigned").sort', "assigned.js:2"],
  ['require("./spread").books.lend', "controller.js:4"],
  ['require("./controller").renew.bind(null)', "controller.js:5"],
  ['require("./controller").count', "base.js:2"],
  ['require("./controller").stock.order', "stock.js:2"],
  ['require("./factory")(db).archive', "factory.js:2"],
  ['require("./models/loan")().overdue', "models/loan.js:3"],
  ['require("./models").Loan.overdue', "models/loan.js:3 by name"],
  ["context.models.loan.overdue", "models/loan.js:3 by name"],
  ['require("./models/loan")().destroy', "sequelize Model.destroy"],
  ['require("express").Router().get', "express Router.().get"],
  ['require("./own").short', "own.js:1"],
  ['require("./own").long', "own.js:1"],
  ['require("./own").all().run', "own.js:1"],
  ['require("./plain").missing', "not found"],
  ['require("./ring").list', "not found"],
  ['require("./broken").list', "unreadable"],
  ['require("./either").pick', "several"],
  ['require("./chain/0").list', "limit"],
])("%s is %s", (code, expected) => {
  expect(resolved(code)).toBe(expected);
});

test("a check is inherited through classes that never mention it, and not by what a comment says", () => {
  const root = project({
    "backend/keeper.js": `module.exports = class Keeper { async may() { return socket.hasAccess("${HELD}"); } };`,
    "backend/timer.js": "module.exports = class Timer { may() { return this.isDue; } };",
    "backend/middle.js": "module.exports = class extends require('./all').Keeper {};",
    "backend/kinds.js":
      "class Warden extends Middle {}\n// class Alarm extends Keeper\nclass Alarm extends Timer {}",
    "backend/use.js": "if (!warden.may()) stop();\nif (!alarm.may()) stop();",
  });
  expect(brief(auditOf(root))).toEqual(["backend/use.js:1 await-access-check"]);
});
