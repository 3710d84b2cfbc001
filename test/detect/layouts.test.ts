import { expect, test } from "vitest";
import { attempt } from "../../src/workspace/errors";
import { auditOf, brief } from "../support/project";
import {
  app,
  foreignKey,
  initialised,
  insert,
  named,
  NUMBER,
  planOf,
  steps,
  table,
  TEXT,
  usualApp,
} from "../support/usual-app";

const RIGHTS = [
  named("permissions"),
  insert(
    "permissions",
    ["oven:heat", "till:open", "door:lock"].map((name) => ({ name })),
  ),
];
const BOTH = [named("roles"), insert("roles", [{ name: "cook" }, { name: "baker" }]), ...RIGHTS];

function grantsOf(root) {
  const { complete, rights } = auditOf(initialised(root));
  expect(complete).toBe(true);
  return rights.flatMap(({ name, roles }) => roles.map((role) => `${role} ${name}`));
}

const joining = (
  name,
  role,
  right,
  rows = [
    [1, 3],
    [2, 1],
  ],
) => [
  table(name, `${right}: ${NUMBER}, ${role}: ${NUMBER}`),
  insert(
    name,
    rows.map(([a, b]) => ({ [role]: a, [right]: b })),
  ),
];

test.each([
  ["one column is named after both tables", "role_permissions", "roles_permissionsId", "permissionId"],
  ["neither column has a telling name", "role_permissions", "holder", "thing"],
  ["the table has none either", "matrix", "a", "b"],
])("columns are joined by their values where %s", (_, name, role, right) => {
  const root = app([...BOTH, ...joining(name, role, right)]);
  expect(planOf(root).doubts.join()).toContain(`"${role}" is taken to be the "id" of "roles"`);
  expect(grantsOf(root)).toEqual(["cook door:lock", "baker oven:heat"]);
});

test("columns are joined by their values although one grant refers to nothing", () => {
  const rows = [
    [1, 1],
    [1, 2],
    [1, 3],
    [2, 1],
    [2, 19],
  ];
  expect(planOf(app([...BOTH, ...joining("matrix", "a", "b", rows)])).counts.grants).toBe(4);
});

test("values that fit either way are a doubt", () => {
  expect(planOf(app([...BOTH, ...joining("acl", "a", "b", [[1, 2]])])).doubts.join()).toContain(
    "fit either way",
  );
});

test.each([
  ["the accounts of each role", joining("user_roles", "roleId", "userId")],
  ["the menus of each role", joining("role_menus", "role_id", "menu_id")],
  [
    "a table with other columns",
    [
      table("shifts", `roleId: ${NUMBER}, hours: ${NUMBER}, day: ${TEXT}`),
      insert("shifts", [{ roleId: 1, hours: 3, day: "mon" }]),
    ],
  ],
])("small numbers in %s are not taken for the ids of rights", (_, statements) => {
  expect(() => planOf(app([...BOTH, ...statements]))).toThrow("No table joins");
});

test("an empty table of grants outranks a table whose numbers fit by chance", () => {
  const grants = table(
    "grants",
    `roleId: ${foreignKey("roles")}, permissionId: ${foreignKey("permissions")}`,
  );
  expect(planOf(app([...BOTH, grants, ...joining("sizes", "width", "height")])).tables.grants.table).toBe(
    "grants",
  );
});

test.each([
  [
    "an enum, with a label that holds nothing",
    "role",
    'Sequelize.ENUM("cook", "baker", "guest")',
    [],
    ["baker", "cook", "guest"],
  ],
  ["a text", "role_name", TEXT, [], ["baker", "cook"]],
  ["a text with no telling name", "who", TEXT, [], ["baker", "cook"]],
  ["a text called a type of user", "userType", TEXT, [], ["baker", "cook"]],
  ["a text, beside a table of roles that nothing fills", "role", TEXT, [named("roles")], ["baker", "cook"]],
])("each grant may name its role in %s", (_, column, type, more, roles) => {
  const root = app([
    ...RIGHTS,
    ...more,
    table("role_permissions", `${column}: ${type}, permissionId: ${foreignKey("permissions")}`),
    insert("role_permissions", [
      { [column]: "cook", permissionId: 3 },
      { [column]: "baker", permissionId: 1 },
    ]),
  ]);
  expect(planOf(root).text).toContain('"roles": null');
  expect(grantsOf(root)).toEqual(["cook door:lock", "baker oven:heat"]);
  expect(auditOf(root).roles).toEqual(roles);
});

const flagged = (column, type, [on, off], source = "", later = []) =>
  app(
    [
      ...BOTH,
      table(
        "grants",
        `roleId: ${foreignKey("roles")}, permissionId: ${foreignKey("permissions")}, ${column}: Sequelize.${type}`,
      ),
      insert("grants", [
        { roleId: 1, permissionId: 1, [column]: on },
        { roleId: 2, permissionId: 1, [column]: off },
      ]),
      ...later,
    ],
    { "guard.js": source },
  );

test.each([
  ["allowed", "BOOLEAN", [true, false], "Grant.count({ where: { allowed: true } });"],
  ["is_active", "BOOLEAN", [true, null], "user.permissions.filter((row) => row.isActive);"],
  ["status", "INTEGER", [1, 0], 'query("SELECT 1 FROM grants WHERE status = 1");'],
  ["allowed", "BOOLEAN", [true, false], "user.permissions.some(({ allowed }) => allowed);"],
  ["enabled", "BOOLEAN", [true, false], "Grant.count({ where: { enabled: { [Op.ne]: false } } });"],
  ["in_force", "BOOLEAN", [true, false], "if (!Grant.count({ where: { inForce: true } })) end(403);"],
  ["denied", "BOOLEAN", [false, true], "Grant.count({ where: { denied: false } });"],
  ["revoked_at", "DATE", [null, "2030-01-01"], "Grant.count({ where: { revoked_at: null } });"],
])("the column %s is honoured where the app reads it", (column, type, values, source) => {
  const root = flagged(column, type, values, source);
  expect(planOf(root).doubts.join()).toContain(`where "${column}"`);
  expect(grantsOf(root)).toEqual(["cook oven:heat"]);
});

test.each([
  ["allowed", "BOOLEAN", [true, false], "define({ allowed: { type: BOOLEAN, defaultValue: true } });"],
  ["active", "BOOLEAN", [true, false], "User.find({ active: true });"],
  ["active", "BOOLEAN", [false, false], "if (user.active) return user.permissions;"],
  ["can_write", "BOOLEAN", [true, false], "if (row.can_write) write();"],
  ["can_write", "BOOLEAN", [true, false], "if (!Grant.count({ where: { can_write: true } })) end(403);"],
  ["expires_at", "DATE", [null, "2020-01-01"], ""],
  ["active", "BOOLEAN", [true, false], "if (req.user.active) return req.user.permissions;"],
  ["effect", "STRING", ["allow", "deny"], ""],
  ["expires", "STRING", [null, "soon"], ""],
])("the column %s is a doubt where its meaning is not known", (column, type, values, source) => {
  const root = flagged(column, type, values, source);
  expect(planOf(root).doubts.join()).toContain(`whatever it has in "${column}"`);
  expect(grantsOf(root)).toHaveLength(2);
});

test("a right whose last grant is switched off later is held by nobody", () => {
  const source = 'if (can("oven:heat")) Grant.find({ allowed: true });';
  const later = [
    insert("grants", [{ roleId: 1, permissionId: 2, allowed: true }]),
    'await q.bulkUpdate("grants", { allowed: false }, { permissionId: 1 });',
  ];
  const root = initialised(flagged("allowed", "BOOLEAN", [true, true], source, later));
  expect(brief(auditOf(root))).toEqual(["guard.js:1 no-ungranted-right"]);
});

test("a flag that cannot be known leaves the catalogue incomplete", () => {
  const later = ['await q.bulkUpdate("grants", { allowed: process.env.OPEN === "1" }, { roleId: 2 });'];
  expect(
    planOf(flagged("allowed", "BOOLEAN", [true, true], "Grant.find({ allowed: true });", later)).complete,
  ).toBe(false);
});

test.each([
  [
    "a seeder that throws",
    {
      "seeders/1-rows.js": steps(
        "const none = {}; none.first.trim();",
        insert("Permissions", [{ name: "a:b" }]),
      ),
    },
    /seeders\/1-rows\.js:2: .*throws/,
  ],
  [
    "a seeder that does not parse",
    { "seeders/1-rows.js": 'bulkInsert("Permissions"' },
    /seeders\/1-rows\.js:1/,
  ],
  [
    "a seeder that the database refuses",
    { "seeders/1-rows.js": steps(insert("Permissions", [{ title: "a:b" }])) },
    /seeders\/1-rows\.js:2: .*"title"/,
  ],
  [
    "a table in another letter case",
    { "seeders/1-rows.js": steps(insert("permissions", [{ name: "a:b" }])) },
    /seeders\/1-rows\.js uses the table "permissions", but the migrations create "Permissions"/,
  ],
])("a refusal or a doubt names %s", (_, files, cause) => {
  const plan = attempt(() => planOf(usualApp(files)));
  expect(plan instanceof Error ? plan.message : plan.doubts.join("\n")).toMatch(cause);
});

test.each([
  [
    "roles with a parent",
    [`await q.addColumn("Roles", "parent_id", ${NUMBER});`],
    ['await q.bulkUpdate("Roles", { parent_id: 2 }, { id: 1 });'],
    "inherit",
  ],
  [
    "grants to single accounts",
    [named("Users"), table("UserPermissions", `userId: ${NUMBER}, permissionId: ${NUMBER}`)],
    [],
    '"UserPermissions"',
  ],
  ["a wildcard", [], [insert("Permissions", [{ name: "bed:*" }])], '"bed:*"'],
])("what is not modelled is a doubt: %s", (_, schema, rows, doubt) => {
  const root = usualApp({ "migrations/2.js": steps(...schema), "seeders/2.js": steps(...rows) });
  expect(planOf(root).doubts).toContainEqual(expect.stringContaining(doubt));
});

test("a right that a granted wildcard covers is not called ungranted", () => {
  const root = usualApp({
    "seeders/2.js": steps(
      insert("Permissions", [{ name: "bed:*" }, { name: "bed:dig" }, { name: "gate:shut" }]),
      insert("RolePermissions", [{ roleId: 1, permissionId: 4 }]),
    ),
    "a.js": 'if (can("bed:dig")) dig();\nif (can("gate:shut")) shut();',
  });
  expect(brief(auditOf(initialised(root)))).toEqual(["a.js:2 no-ungranted-right"]);
});

test("rights that are all seeded twice still have a name", () => {
  const again = insert(
    "Permissions",
    ["bed:water", "bed:plant", "gate:open"].map((name) => ({ name })),
  );
  expect(planOf(usualApp({ "seeders/2.js": steps(again) })).counts).toMatchObject({ rights: 3, grants: 3 });
});
