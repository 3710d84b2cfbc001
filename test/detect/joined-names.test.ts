import { expect, test } from "vitest";
import { auditOf, configFile } from "../support/project";
import { write } from "../support/scratch";
import {
  app,
  foreignKey,
  initialised,
  insert,
  planOf,
  SERIAL,
  steps,
  table,
  TEXT,
} from "../support/usual-app";

const ROLES = [
  table("Roles", `id: ${SERIAL}, name: ${TEXT}`),
  insert("Roles", [{ name: "gardener" }, { name: "visitor" }]),
];
const RIGHTS = [
  { resource: "bed", action: "water" },
  { resource: "bed", action: "open" },
  { resource: "gate", action: "open" },
];
const IN_TWO_COLUMNS = [
  ...ROLES,
  table("Permissions", `id: ${SERIAL}, action: ${TEXT}, resource: ${TEXT}`),
  table("RolePermissions", `roleId: ${foreignKey("Roles")}, permissionId: ${foreignKey("Permissions")}`),
  insert("Permissions", RIGHTS),
  insert("RolePermissions", [
    { roleId: 1, permissionId: 1 },
    { roleId: 1, permissionId: 2 },
    { roleId: 2, permissionId: 3 },
  ]),
];
const HELD = ["bed:open gardener", "bed:water gardener", "gate:open visitor"];
const WHOLE = "(name) => (req, res, next) => (req.held.includes(name) ? next() : res.sendStatus(403))";
const comparing = (parameters) =>
  `(${parameters}) => (req, res, next) =>
    req.held.some((row) => row.resource === resource && row.action === action) ? next() : res.sendStatus(403)`;

/** The routes ask for each right, and for one that is misspelt. */
function guarded(guard, argumentsOf) {
  const routes = [...RIGHTS, { resource: "bed", action: "wter" }].map(
    ({ resource, action }) => `router.get("/", permit(${argumentsOf(resource, action)}), serve);`,
  );
  return {
    "permit.js": `exports.permit = ${guard};`,
    "routes.js": `const { permit } = require("./permit");\n${routes.join("\n")}`,
  };
}

function resultOf(root) {
  const { complete, rights, findings } = auditOf(root);
  return {
    complete,
    held: rights.map(({ name, roles }) => `${name} ${roles.join()}`),
    findings: findings.map(({ rule, subject }) => `${rule} ${subject}`),
  };
}

const RIGHT = { complete: true, held: HELD, findings: ["no-unknown-right bed:wter"] };

test.each([
  ["the whole name", WHOLE, (a, b) => `"${a}:${b}"`],
  ["both parts", comparing("resource, action"), (a, b) => `"${a}", "${b}"`],
  ["the action first", comparing("action, resource"), (a, b) => `"${b}", "${a}"`],
  ["an object", comparing("{ resource, action }"), (a, b) => `{ resource: "${a}", action: "${b}" }`],
])("two columns name a right, and the guard takes %s", (_, guard, argumentsOf) => {
  const root = app(IN_TWO_COLUMNS, guarded(guard, argumentsOf));
  expect(resultOf(initialised(root))).toEqual(RIGHT);
});

test("the columns are joined as the source spells them", () => {
  const root = app(
    IN_TWO_COLUMNS,
    guarded(WHOLE, (a, b) => `"${b}_${a}"`),
  );
  expect(planOf(root).tables.rights.name).toBe("<action>_<resource>");
});

test("without a check, rights that share an action stay apart, and the way to join them is a doubt", () => {
  const { counts, doubts } = planOf(app(IN_TWO_COLUMNS, { "a.js": 'door("open"); can.fill("water");' }));
  expect(counts.rights).toBe(3);
  expect(doubts).toContainEqual(expect.stringContaining('joins as "<resource>:<action>"'));
});

test("a column that only groups the rights is no part of their names", () => {
  const root = app(
    IN_TWO_COLUMNS.map((step) => step.replace('"gate","action":"open"', '"gate","action":"unlock"')),
    { ...guarded(WHOLE, (a, b) => `"${a === "gate" ? "unlock" : b}"`) },
  );
  expect(planOf(root).tables.rights.name).toBe("action");
});

test("a function that gets both parts and refuses nobody is no check", () => {
  const calls = 'checkQuota("bed", "water"); checkQuota("gate", "open");';
  expect(planOf(app(IN_TWO_COLUMNS, { "a.js": calls })).checks).toEqual([]);
});

test("a part that is not known makes the catalogue incomplete", () => {
  const more = 'await q.bulkInsert("Permissions", [{ resource: process.env.AREA, action: "open" }]);';
  const root = initialised(app(IN_TWO_COLUMNS));
  expect(resultOf(write(root, { "migrations/2.js": steps(more) })).complete).toBe(false);
});

test.each([
  [{ tables: { rights: { name: "<resource>:<actoin>" } } }, 'Did you mean "action"'],
  [{ tables: { roles: { name: "full name" } } }, "which no migration names"],
  [{ checks: [{ name: "permit", builds: "<resource>:<action>" }] }, 'must look like "<0>:<1>"'],
])("the config %j is refused with the cause", (config, cause) => {
  const root = app(IN_TWO_COLUMNS, configFile({ preset: "sequelize", ...config }));
  expect(() => auditOf(root)).toThrow(cause);
});

const spelling = (name, columns, rowOf) => [
  table(name, columns),
  insert(
    name,
    RIGHTS.map((right, index) => rowOf(index < 2 ? 1 : 2, `${right.resource}:${right.action}`, right)),
  ),
];
const ROLE_ID = `roleId: ${foreignKey("Roles")}`;

test.each([
  [
    "a column of the grants",
    [
      ...ROLES,
      ...spelling("role_permissions", `${ROLE_ID}, permission: ${TEXT}`, (roleId, permission) => ({
        roleId,
        permission,
      })),
    ],
  ],
  [
    "a table of rights with a role in each row",
    [...ROLES, ...spelling("permissions", `${ROLE_ID}, name: ${TEXT}`, (roleId, name) => ({ roleId, name }))],
  ],
  [
    "two columns",
    [
      ...ROLES,
      ...spelling("permissions", `${ROLE_ID}, resource: ${TEXT}, action: ${TEXT}`, (roleId, _, right) => ({
        roleId,
        ...right,
      })),
    ],
  ],
  [
    "the only table",
    spelling("role_permissions", `role: ${TEXT}, permission: ${TEXT}`, (id, permission) => ({
      role: id === 1 ? "gardener" : "visitor",
      permission,
    })),
  ],
])("grants spell their right out in %s", (_, statements) => {
  const root = app(
    statements,
    guarded(WHOLE, (a, b) => `"${a}:${b}"`),
  );
  expect(planOf(root).doubts).toContainEqual(expect.stringContaining("There is no table of rights"));
  expect(resultOf(initialised(root))).toEqual(RIGHT);
});

test("a grant that may be made may also declare the right that it spells out", () => {
  const root = initialised(
    app(
      [
        ...ROLES,
        ...spelling("permissions", `${ROLE_ID}, name: ${TEXT}`, (roleId, name) => ({ roleId, name })),
      ],
      guarded(WHOLE, (a, b) => `"${a}:${b}"`),
    ),
  );
  const maybe = `if (process.env.DEMO) ${insert("permissions", [{ roleId: 1, name: "bed:wter" }])}`;
  const { findings } = auditOf(write(root, { "migrations/2.js": steps(maybe) }));
  expect(findings.find(({ subject }) => subject === "bed:wter").message).toContain("This may be wrong");
});
