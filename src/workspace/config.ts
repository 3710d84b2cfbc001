export const CONFIG_FILE = "care-rights.config.json";

/** The level of each rule in `recommended`, and in the audit unless the config says otherwise. */
export const RULE_LEVELS = {
  // First, because the first rule that needs the catalogue reports its absence, and that is an error.
  "no-unknown-right": "error",
  "await-access-check": "error",
  "exact-right-match": "error",
  "right-name-format": "error",
  "valid-rights-migration": "error",
  "role-policy": "error",
  "no-unguarded-event": "warn",
  "no-ineffective-guard": "warn",
  "prefer-has-access": "warn",
  "no-role-check": "warn",
  "no-ungranted-right": "warn",
  "no-opaque-migration": "warn",
  "nav-has-right": "warn",
  "no-unused-right": "warn",
  "parse-error": "error",
} as const;

export type RuleName = keyof typeof RULE_LEVELS;

export interface Tables {
  roles: { table: string; id: string; name: string; deleted: string };
  rights: { table: string; name: string; description: string; deleted: string };
  grants: { table: string; role: string; right: string; deleted: string };
  pages: { table: string; path: string; admin: string; component: string; deleted: string };
}

/** A check that is known by name. It is a right check if it has a `position`, otherwise an admin check. */
export interface Seed {
  name: string;
  position?: number;
  async: boolean;
}

export interface Config {
  migrations: string[];
  tables: Tables;
  checks: Seed[];
  adminRole: string;
  /** `null` where accounts share no role. */
  baseRole: string | null;
  schema: string[];
  pageRight: string;
  allowedNames: string[];
  ignore: string[];
  aliases: Record<string, string>;
  rules: Record<RuleName, "off" | "warn" | "error">;
  guide: string;
  rolePolicy: Record<string, { forbid: string[]; require: string[] }>;
}

export const DEFAULT_MIGRATIONS = "backend/db/migrations";

export const DEFAULT_CONFIG: Config = {
  migrations: [DEFAULT_MIGRATIONS],
  tables: {
    roles: { table: "user_role", id: "id", name: "name", deleted: "deleted" },
    rights: { table: "user_right", name: "name", description: "description", deleted: "deleted" },
    grants: { table: "role_right_matching", role: "userRoleId", right: "userRightName", deleted: "deleted" },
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
  allowedNames: [],
  ignore: [],
  aliases: { "@": "frontend/src" },
  rules: RULE_LEVELS,
  guide: "docs/source/for_developers/backend/right_management.rst",
  rolePolicy: {},
};
