import { expect, test } from "vitest";
import { auditOf, configFile } from "../support/project";
import {
  app,
  foreignKey,
  initialised,
  insert,
  named,
  NUMBER,
  planOf,
  ROWS,
  SERIAL,
  steps,
  table,
  TEXT,
  usualApp,
} from "../support/usual-app";

function grantsOf(root) {
  const { complete, rights } = auditOf(initialised(root));
  expect(complete).toBe(true);
  return rights.flatMap(({ name, roles }) => roles.map((role) => `${role} ${name}`));
}

/** Two roles and two rights, of which the second role holds the first right. */
const filled = (roles, rights, grants, role, right) => [
  insert(roles, [{ name: "cook" }, { name: "baker" }]),
  insert(rights, [{ name: "OVEN_HEAT" }, { name: "TILL_OPEN" }]),
  insert(grants, [{ [role]: 2, [right]: 1 }]),
];

test.each([
  ["snake case", "roles", "permissions", "permission_role", "role_id", "permission_id"],
  ["a prefix on each table", "acl_roles", "acl_privileges", "acl_role_privileges", "role_id", "privilege_id"],
  ["abbreviations", "Role", "Permission", "RoleHasPerm", "RoleID", "permId"],
  ["the id first", "roles", "permisos", "roles_permisos", "id_rol", "id_permiso"],
  ["groups and abilities", "groups", "abilities", "group_abilities", "groupId", "abilityId"],
  ["roles and actions", "user_roles", "actions", "role_actions", "userRoleId", "actionId"],
])("tables without foreign keys are joined by names in %s", (_, roles, rights, grants, role, right) => {
  const root = app([
    named(roles),
    named(rights),
    table(grants, `${role}: ${NUMBER}, ${right}: ${NUMBER}`),
    ...filled(roles, rights, grants, role, right),
  ]);
  expect(grantsOf(root)).toEqual(["baker OVEN_HEAT"]);
});

test("tables in another language are known by the check that gets their rows", () => {
  const root = app(
    [
      named("aemter"),
      named("befugnisse"),
      table("vergabe", `a: ${foreignKey("aemter")}, b: ${foreignKey("befugnisse")}`),
      ...filled("aemter", "befugnisse", "vergabe", "a", "b"),
    ],
    { "routes.js": 'router.get("/", darf("OVEN_HEAT"), f); router.put("/", darf("TILL_OPEN"), f);' },
  );
  expect(grantsOf(root)).toEqual(["baker OVEN_HEAT"]);
});

test("grants to single users and roles of users are not taken for the grants", () => {
  const root = usualApp({
    "migrations/2-users.js": steps(
      named("Users"),
      table("UserPermissions", `userId: ${foreignKey("Users")}, permissionId: ${foreignKey("Permissions")}`),
      table("UserRoles", `userId: ${foreignKey("Users")}, roleId: ${foreignKey("Roles")}`),
    ),
  });
  expect(planOf(root).tables.grants.table).toBe("RolePermissions");
});

test("grants may refer to both sides by name", () => {
  const key = `{ type: ${TEXT}, primaryKey: true }`;
  const root = app([
    table("roles", `slug: ${key}`),
    table("permissions", `code: ${key}`),
    table("role_permissions", `role: ${TEXT}, permission: ${TEXT}`),
    insert("roles", [{ slug: "cook" }]),
    insert("permissions", [{ code: "oven.heat" }]),
    insert("role_permissions", [{ role: "cook", permission: "oven.heat" }]),
  ]);
  expect(grantsOf(root)).toEqual(["cook oven.heat"]);
});

test("an app whose models create the tables needs only seeders", () => {
  expect(grantsOf(usualApp({ "migrations/1-tables.js": null }))).toEqual([
    "gardener bed:plant",
    "gardener bed:water",
    "visitor gate:open",
  ]);
});

const twoNames = (source) =>
  app(
    [
      named("roles"),
      table("permissions", `id: ${SERIAL}, name: ${TEXT}, slug: ${TEXT}`),
      table("grants", `roleId: ${foreignKey("roles")}, permissionId: ${foreignKey("permissions")}`),
      insert("permissions", [{ name: "heat_oven", slug: "oven:heat" }]),
    ],
    { "a.js": source },
  );

test.each([
  ["a check gets", 'if (can(user, "oven:heat")) log("heat_oven");', "slug"],
  ["the source spells", 'if (user.held.includes("oven:heat")) heat();', "slug"],
  ["is more usual, where the source has neither", "", "name"],
])("of two columns, the name is the one that %s", (_, source, column) => {
  const { tables, doubts } = planOf(twoNames(source));
  expect(tables.rights.name).toBe(column);
  expect(doubts.some((doubt) => doubt.includes('could be "slug"'))).toBe(source === "");
});

test("a grant of an id that no right has is pointed out", () => {
  const root = app([
    named("roles"),
    named("permissions"),
    table("grants", `role_id: ${NUMBER}, permission_id: ${NUMBER}`),
    ...filled("roles", "permissions", "grants", "role_id", "permission_id"),
    insert("grants", [{ role_id: 1, permission_id: 77 }]),
  ]);
  expect(planOf(root).doubts.join()).toContain('no right has the id "77"');
  expect(grantsOf(root)).toEqual(["baker OVEN_HEAT"]);
});

const join = table("grants", `roleId: ${foreignKey("roles")}, permissionId: ${foreignKey("permissions")}`);

test.each([
  [
    "only tags on posts",
    [
      named("posts"),
      named("tags"),
      table("post_tags", `postId: ${NUMBER}, tagId: ${NUMBER}`),
      insert("tags", [{ name: "news" }]),
    ],
    "no table of rights and none of roles",
  ],
  ["roles alone", [named("roles")], 'roles in "roles", but no table of rights'],
  [
    "rights that grants spell out",
    [named("roles"), table("grants", `roleId: ${foreignKey("roles")}, permission: ${TEXT}`)],
    'in its column "permission"',
  ],
  ["no join table", [named("roles"), named("permissions")], "No table joins"],
  ["rights that nothing seeds", [named("roles"), named("permissions"), join], 'fills "permissions"'],
  [
    "names made of three columns",
    [
      named("roles"),
      table("permissions", `id: ${SERIAL}, site: ${TEXT}, resource: ${TEXT}, verb: ${TEXT}`),
      join,
      insert(
        "permissions",
        ["north", "south"].flatMap((site) =>
          ["oven", "till"].flatMap((resource) => ["open", "shut"].map((verb) => ({ site, resource, verb }))),
        ),
      ),
    ],
    "No single column",
  ],
])("an app with %s is refused with the cause", (_, statements, cause) => {
  expect(() => planOf(app(statements))).toThrow(cause);
});

const byHand = (config, files) => usualApp({ ...configFile(config), ...files });

test("grants that lead to no right make the catalogue incomplete, and the fix is named", () => {
  const tables = {
    roles: { table: "Roles" },
    rights: { table: "Permissions" },
    grants: { table: "RolePermissions", role: "roleId", right: "permissionId" },
  };
  expect(auditOf(byHand({ migrations: ["migrations", "seeders"], tables }))).toMatchObject({
    complete: false,
    gaps: [{ reason: expect.stringContaining('Set "tables.rights.id" to "id"') }],
  });
});

test.each([
  [
    "CARE's tables",
    { migrations: "migrations" },
    {},
    'no table of rights: no migration creates or fills "user_right"',
  ],
  [
    "a table of grants that it lacks",
    { preset: "sequelize", seeders: "seeders" },
    {
      "migrations/1-tables.js": steps(named("Roles"), named("Permissions")),
      "seeders/1-rows.js": ROWS.replace(/.*RolePermissions.*/, ""),
    },
    "no table of grants",
  ],
  [
    "a check in a module that it lacks",
    { preset: "sequelize", seeders: "seeders", checks: [{ name: "default", module: "./auth", position: 0 }] },
    { "auth.js": "" },
    'module auth, which does not exist. Did you mean "auth.js"?',
  ],
  ["no folder at all", { preset: "sequelize", migrations: null }, {}, 'must name "seeders"'],
  [
    "a default export without its module",
    { checks: [{ name: "default", position: 0 }] },
    {},
    'needs "module"',
  ],
])("a config that gives an app %s is an error", (_, config, files, message) => {
  expect(() => auditOf(byHand(config, files))).toThrow(message);
});
