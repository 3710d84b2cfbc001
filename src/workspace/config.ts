import { CARE_MIGRATIONS, CARE_PRESET, OWNER_COLUMN, SEQUELIZE_PRESET } from "../conventions/presets";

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
  "require-owner-check": "warn",
  "no-unguarded-route": "warn",
  "no-refused-event": "warn",
  "no-ineffective-guard": "warn",
  "prefer-has-access": "warn",
  "no-role-check": "warn",
  "no-ungranted-right": "warn",
  "no-opaque-migration": "warn",
  "nav-has-right": "warn",
  "policy-has-right": "warn",
  "no-unused-right": "warn",
  "parse-error": "error",
} as const;

export type RuleName = keyof typeof RULE_LEVELS;

/** The name of a table, column or file that the app does not have. */
export const ABSENT = "";

/**
 * Grants refer to a role and to a right by the column `id` of each, which may be the one with its name.
 * A row is gone where its `deleted` is true or holds a date.
 */
export interface Tables {
  /** Where `table` is absent, each grant holds the name of its role. */
  roles: { table: string; id: string; name: string; deleted: string };
  /** Where `table` is absent, each grant holds the name of its right. A name may join columns: "<area>:<verb>". */
  rights: { table: string; id: string; name: string; description: string; deleted: string };
  /** Where there is an `active`, a grant counts only if that is true. */
  grants: { table: string; role: string; right: string; deleted: string; active: string };
  pages: { table: string; path: string; admin: string; component: string; deleted: string };
}

export const DIALECTS = ["postgres", "mysql", "mariadb"] as const;
export type Dialect = (typeof DIALECTS)[number];

/** How a check refuses: by its result, by itself (it throws or sends 403), or by the middleware that it makes. */
export const CHECK_KINDS = ["answers", "throws", "middleware"] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

/** A check that is known by name. It is a right check if it has a `position`, otherwise an admin check. */
export interface Seed {
  /** With `module`, the name of its export, which may be `default`. */
  name: string;
  /** The file that exports it. Without one, any function of that name is meant. */
  module?: string;
  /** The argument there is a right or an array of rights. */
  position?: number;
  /** So is every later argument. */
  rest?: boolean;
  /** The argument is an object, and this member of it holds the rights. */
  property?: string;
  /** The name of the right is joined from these texts and arguments. With `at`, from a member of the argument. */
  builds?: (string | { index: number; at: string[] })[];
  /** Where the project defines the function, its definition decides. */
  kind?: CheckKind;
  async: boolean;
  /** It comes from the preset, so the code may show that the function is something else. */
  isAssumed?: true;
}

export interface Config {
  preset: Preset;
  migrations: string[];
  /** They run after all migrations. */
  seeders: string[];
  dialect: Dialect;
  /** Whether sequelize-cli loads migrations and seeders through Babel. */
  babel: boolean;
  tables: Tables;
  checks: Seed[];
  /** `null` where no role passes without a grant. */
  adminRole: string | null;
  /** `null` where accounts share no role. */
  baseRole: string | null;
  /** Without a form, every name is valid. */
  schema: string[];
  pageRight: string;
  allowedNames: string[];
  ignore: string[];
  aliases: Record<string, string>;
  rules: Record<RuleName, "off" | "warn" | "error">;
  guide: string;
  rolePolicy: Record<string, { forbid: string[]; require: string[] }>;
  /** The column that names a row's owner, and the tables whose rows anybody may use. */
  owners: { column: string; sharedTables: string[] };
  /** It is applied to a past revision, which may be from before there were rights. No file can set this. */
  isForHistory?: true;
}

export type Preset = "care" | "sequelize";

/** All that a replay of the migrations depends on, apart from files. */
export type Setup = Pick<Config, "tables" | "dialect" | "babel" | "seeders">;

export function setupOf({ tables, dialect, babel, seeders }: Setup): Setup {
  return { tables, dialect, babel, seeders };
}

export const DEFAULT_MIGRATIONS = CARE_MIGRATIONS;

const COMMON_DEFAULTS = {
  seeders: [],
  dialect: "postgres",
  babel: false,
  allowedNames: [],
  ignore: [],
  rules: RULE_LEVELS,
  rolePolicy: {},
  owners: { column: OWNER_COLUMN, sharedTables: [] },
} satisfies Partial<Config>;

export const DEFAULT_CONFIG: Config = {
  preset: "care",
  ...COMMON_DEFAULTS,
  ...CARE_PRESET,
  checks: CARE_PRESET.checks.map((check) => ({ ...check, isAssumed: true })),
};

/** The defaults that a config starts from. */
export const PRESETS: Record<Preset, Config> = {
  care: DEFAULT_CONFIG,
  sequelize: { preset: "sequelize", ...COMMON_DEFAULTS, ...SEQUELIZE_PRESET },
};

/** Whether the app keeps its rights where CARE does, so that CARE's checks can be taken for all that it has. */
export function hasCareTables({ preset, tables }: Config): boolean {
  return preset === "care" && tables.rights.table === CARE_PRESET.tables.rights.table;
}
