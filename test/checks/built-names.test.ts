import { expect, test } from "vitest";
import { auditOf, configFile, declaring, MIGRATIONS, project } from "../support/project";

/** Audits `files`. A line that ends in `// name` must have the one unknown right of that name, and no other line any. */
function expectUnknown(files, more = {}) {
  const { findings } = auditOf(project({ ...more, ...files }));
  const found = findings
    .filter(({ rule }) => rule === "no-unknown-right" || rule === "parse-error")
    .map(({ file, line, message }) => `${file}:${line} ${/"(.*?)"/.exec(message)?.[1]}`);
  const marked = Object.entries(files).flatMap(([file, text]) =>
    text.split("\n").flatMap(
      (line, index) =>
        /\/\/ (.*)$/
          .exec(line)
          ?.slice(1)
          .map((name) => `${file}:${index + 1} ${name}`) ?? [],
    ),
  );
  expect(found.sort()).toEqual(marked.sort());
  return findings;
}

test("a misspelt part is found at the call of a wrapper that builds the name", () => {
  const findings = expectUnknown({
    "backend/may.js": `
      const AREA = "frontend.dashboard";
      const may = (s, page, verb = "edit") => s.hasAccess(\`\${AREA}.\${page}.\${verb}\`);
      const nameOf = (page, verb) => [AREA, page, verb].join(".");
      exports.may = may;
      exports.mayOr = (s, page, verb) => s.hasAccess(AREA + "." + page + "." + (verb || "edit"));
      exports.mayTag = (s, verb) => may(s, "tags", verb);
      exports.maySwapped = (verb, page, s) => may(s, page, verb);
      exports.mayEdit = (s, page) => may(s, page);
      exports.mayAsk = (s, { page, verb = "edit" }) => may(s, page, verb);
      exports.mayPass = (s, question) => exports.mayAsk(s, question);
      exports.mayLower = (s, verb) => may(s, "tags", verb.toLowerCase());
      exports.mayNamed = (s, page, verb) => s.hasAccess(nameOf(page, verb));
      exports.mayOn = (s, page) => (verb) => may(s, page, verb);
      exports.mayNever = (s, verb) => may(s, "tgas", verb); // frontend.dashboard.tgas.*
      exports.mayOpen = (s, page, verb) => page === "home" || may(s, page, verb);
      exports.direct = (s) => s.hasAccess(nameOf("tags", "edti")); // frontend.dashboard.tags.edti`,
    "backend/use.js": `
      const m = require("./may");
      const { may, mayOr, mayTag, maySwapped, mayEdit, mayAsk, mayLower, mayNamed, mayOn, mayNever, mayOpen } = m;
      may(s, "tags", "purge"); may(s, "tags"); may(s, page, verb); may(s, "tags", verb); may(s, "tags", undefined);
      may(s, "tags", "eidt"); // frontend.dashboard.tags.eidt
      may(s, page, "eidt"); // frontend.dashboard.*.eidt
      may(s, "tasg"); // frontend.dashboard.tasg.edit
      may(s, "tags", own ? "edit" : "pruge"); // frontend.dashboard.tags.pruge
      mayOr(s, "tags"); mayTag(s, "edit"); maySwapped("edit", "tags", s); mayEdit(s, "tags"); mayLower(s, "EDIT");
      mayOr(s, "tags", "eidt"); // frontend.dashboard.tags.eidt
      mayOr(s, "tag"); // frontend.dashboard.tag.edit
      mayTag(s, "eidt"); // frontend.dashboard.tags.eidt
      maySwapped("eidt", "tags", s); // frontend.dashboard.tags.eidt
      mayEdit(s, "tag"); // frontend.dashboard.tag.edit
      mayAsk(s, { page: "tags" }); mayNamed(s, "tags", "edit"); mayOn(s, "tags")("edit");
      mayAsk(s, { page: "tags", verb: "eidt" }); // frontend.dashboard.tags.eidt
      mayLower(s, "EIDT"); // frontend.dashboard.tags.eidt
      mayNamed(s, "tags", "eidt"); // frontend.dashboard.tags.eidt
      mayOn(s, "tags")("eidt"); // frontend.dashboard.*.eidt
      mayOn(s, "tag")(verb); // frontend.dashboard.tag.*
      may.bind(null, s)("tags", "eidt"); // frontend.dashboard.tags.eidt
      may.call(null, s, "tags", "eidt"); // frontend.dashboard.tags.eidt
      mayNever(s, "edit"); mayOpen(s, "home", "anything");`,
  });
  // The finding is at the argument that is wrong.
  const second = findings.find(({ rule, line }) => rule === "no-unknown-right" && line === 5);
  expect(second.column).toBe('      may(s, "tags", '.length + 1);
});

const SHOP = {
  [`${MIGRATIONS}/2-shop.js`]: declaring({
    READ_ORDERS: ["teacher"],
    WRITE_ORDERS: ["teacher"],
    READ_SALES_REPORTS: ["teacher"],
    "order:ship": ["teacher"],
    "stock:count": ["teacher"],
    orders: [],
  }),
  ...configFile({
    checks: [
      { name: "holds", module: "src/guards.js", position: 0 },
      { name: "allow", module: "src/guards.js", position: 0 },
      { name: "cached", module: "src/guards.js", position: 0 },
    ],
  }),
};

test("a guard that builds the name from the HTTP method needs one of its names to be declared", () => {
  expectUnknown(
    {
      "src/guards.js": `
        const holds = (name) => (req, res, next) => (req.held.includes(name) ? next() : res.sendStatus(403));
        const VERBS = { GET: "READ", POST: "WRITE", PUT: "WRITE" };
        exports.area = (area) => (req, res, next) => {
          const name = \`\${VERBS[req.method]}_\${area.toUpperCase()}\`;
          holds(name)(req, res, next);
        };
        exports.allow = (thing, verb) => (req, res, next) => {
          if (!thing) throw new Error("No thing");
          const name = thing + ":" + verb;
          next(req.held.includes(name) ? undefined : new Error(\`You may not \${verb} this \${thing}\`));
        };
        exports.cached = (name) => (req, res, next) => next(memo(\`\${req.id}:\${name}\`, () => lacks(req, name)));`,
      "src/routes.js": `
        const { area, allow, cached } = require("./guards");
        app.use(area("orders"), area("sales_reports"), allow("order", "ship"), cached("order:ship"));
        app.use(area("ordres")); // READ_ORDRES
        app.use(area("reports")); // READ_REPORTS
        app.use(allow("order", "shpi")); // order:shpi
        app.use(cached("order:shpi")); // order:shpi
        for (const [thing, verb] of [["order", "ship"], ["stock", "count"]]) app.use(allow(thing, verb));`,
    },
    SHOP,
  );
});

test("a string with the full shape of a right counts where a parameter is called with it", () => {
  expectUnknown({
    "backend/menu.js": `
      exports.a = (can) => can("frontend.dashboard.reports.export"); // frontend.dashboard.reports.export
      exports.b = ({ may }) => may("frontend.dashboard.reports.print"); // frontend.dashboard.reports.print
      exports.c = (context) => { const { may } = context; return may("frontend.dashboard.reports.send"); }; // frontend.dashboard.reports.send
      exports.d = (t, track) => [t("frontend.dashboard.reports.title"), track("frontend.dashboard.reports.opened")];
      exports.f = (emit, socket) => [emit("frontend.dashboard.reports.seen"), socket.on("frontend.dashboard.tags.eidt")];
      exports.e = (can) => [can("reports.export"), can("frontend.dashboard.tags.edit")];`,
  });
});

test("a plain word is no right for standing near one", () => {
  const lines = [
    'RolePermission.init({ orderId: { references: { model: "orders" } } });',
    'Permission.belongsToMany(Order, { as: "orders", through: "orders" });',
    'Permission.findAll({ include: ["orders"] });',
    'Permission.scope("orders");',
    'const permissionTable = "orders"; query(permissionTable);',
    'require("orders");',
    'if (user.permissions.includes("orders")) run();',
    'show({ permission: "orders" });',
  ];
  const { findings } = auditOf(
    project({ ...SHOP, "src/guards.js": "", "src/models.js": `${lines.join("\n")}\nhasAccess;` }),
  );
  expect(findings.filter(({ rule }) => rule === "no-ungranted-right").map(({ line }) => line)).toEqual([
    7, 8,
  ]);
});
