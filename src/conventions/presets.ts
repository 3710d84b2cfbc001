// The defaults that a config starts from. "" is a table, column or file that the app does not have.

/** Where CARE keeps its migrations. A folder that has this path is the root of a project. */
export const CARE_MIGRATIONS = "backend/db/migrations";

/** CARE's folders, tables, checks, roles and names. */
export const CARE_PRESET = {
  migrations: [CARE_MIGRATIONS],
  tables: {
    roles: { table: "user_role", id: "id", name: "name", deleted: "deleted" },
    rights: { table: "user_right", id: "name", name: "name", description: "description", deleted: "deleted" },
    grants: {
      table: "role_right_matching",
      role: "userRoleId",
      right: "userRightName",
      deleted: "deleted",
      active: "",
    },
    pages: { table: "nav_element", path: "path", admin: "admin", component: "component", deleted: "deleted" },
  },
  checks: [
    { name: "hasAccess", position: 0, async: true },
    { name: "hasAccessByUserRoles", position: 1, async: true },
    { name: "auth/checkRight", position: 0, async: false },
    { name: "isAdmin", async: true },
    { name: "isAdminInUserRoles", async: true },
    { name: "auth/isAdmin", async: false },
  ],
  adminRole: "admin",
  baseRole: "user",
  schema: ["backend.socket.<socket>.<function>.<level>", "frontend.<route>.<component>.<right>..."],
  pageRight: "frontend.dashboard.<path>.view",
  aliases: { "@": "frontend/src" },
  guide: "docs/source/for_developers/backend/right_management.rst",
};

/** What sequelize-cli and Sequelize's models make by default. It takes nothing over from CARE. */
export const SEQUELIZE_PRESET = {
  migrations: ["migrations"],
  tables: {
    roles: { table: "Roles", id: "id", name: "name", deleted: "" },
    rights: { table: "Permissions", id: "id", name: "name", description: "description", deleted: "" },
    grants: { table: "RolePermissions", role: "roleId", right: "permissionId", deleted: "", active: "" },
    pages: { table: "", path: "path", admin: "admin", component: "component", deleted: "" },
  },
  checks: [],
  adminRole: null,
  baseRole: null,
  schema: [],
  pageRight: "<path>",
  aliases: {},
  guide: "",
};

/** The column that names a row's owner, in either preset. */
export const OWNER_COLUMN = "userId";
