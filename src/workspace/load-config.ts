import path from "node:path";
import { CONFIG_FILE, DEFAULT_CONFIG, type Config } from "./config";
import type { ConfigInput } from "./config-schema";
import { toPosix } from "./storage";
import { readText, type Tree } from "./tree";

/** The defaults, then the project's config file, then ESLint's `settings["care-rights"]`. */
export function loadConfig(root: string, tree: Tree, settings?: unknown): Config {
  const text = readText(tree, CONFIG_FILE);
  if (text === undefined && settings === undefined) return DEFAULT_CONFIG;
  const { parseJson, validate } = require("./json") as typeof import("./json");
  const { configSchema } = require("./config-schema") as typeof import("./config-schema");
  let config = DEFAULT_CONFIG;
  if (text !== undefined) {
    config = merge(root, config, validate(configSchema, parseJson(text, CONFIG_FILE), CONFIG_FILE));
  }
  if (settings !== undefined) {
    config = merge(root, config, validate(configSchema, settings, 'settings["care-rights"]'));
  }
  return config;
}

/** A configured path in the form that trees take. */
export function projectPath(root: string, configured: string): string {
  return toPosix(path.relative(root, path.resolve(root, configured.replaceAll("\\", "/")))) || ".";
}

function merge(root: string, base: Config, input: ConfigInput): Config {
  const relative = (configured: string): string => projectPath(root, configured);
  const checks = (input.checks ?? []).map((check) => ({
    ...check,
    async: check.async ?? !check.name.includes("/"),
  }));
  return {
    migrations: [...new Set([input.migrations ?? base.migrations].flat().map(relative))],
    tables: {
      roles: { ...base.tables.roles, ...input.tables?.roles },
      rights: { ...base.tables.rights, ...input.tables?.rights },
      grants: { ...base.tables.grants, ...input.tables?.grants },
      pages: { ...base.tables.pages, ...input.tables?.pages },
    },
    checks: [...new Map([...base.checks, ...checks].map((check) => [check.name, check])).values()],
    adminRole: input.adminRole ?? base.adminRole,
    baseRole: input.baseRole === undefined ? base.baseRole : input.baseRole,
    schema: input.schema ?? base.schema,
    pageRight: input.pageRight ?? base.pageRight,
    allowedNames: input.allowedNames ?? base.allowedNames,
    ignore: (input.ignore ?? base.ignore).map((glob) =>
      glob.replace(/\\(?![[\]])/g, "/").replace(/^\.\//, "/"),
    ),
    aliases: { ...base.aliases, ...mapValues(input.aliases, relative) },
    rules: { ...base.rules, ...input.rules },
    guide: relative(input.guide ?? base.guide),
    rolePolicy: {
      ...base.rolePolicy,
      ...mapValues(input.rolePolicy, (policy) => ({
        forbid: policy.forbid ?? [],
        require: policy.require ?? [],
      })),
    },
  };
}

function mapValues<A, B>(record: Record<string, A> | undefined, map: (value: A) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record ?? {}).map(([key, value]) => [key, map(value)]));
}
