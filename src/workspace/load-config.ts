import path from "node:path";
import { splitAtPlaceholders } from "../names/columns";
import { ABSENT, CONFIG_FILE, DEFAULT_CONFIG, PRESETS, type Config, type Seed } from "./config";
import { configSchema, type ConfigInput } from "./config-schema";
import { UserError } from "./errors";
import { parseJson, validate } from "./json";
import { toPosix } from "./storage";
import { readText, type Tree } from "./tree";

/** The defaults, then the project's config file, then ESLint's `settings["care-rights"]`. */
export function loadConfig(root: string, tree: Tree, settings?: unknown): Config {
  const text = readText(tree, CONFIG_FILE);
  if (text === undefined && settings === undefined) return DEFAULT_CONFIG;
  const inputs = [
    ...(text === undefined ? [] : [validate(configSchema, parseJson(text, CONFIG_FILE), CONFIG_FILE)]),
    ...(settings === undefined ? [] : [validate(configSchema, settings, 'settings["care-rights"]')]),
  ];
  return resolveConfig(root, inputs);
}

/** Lays `inputs` over their preset, each over the one before it. */
function resolveConfig(root: string, inputs: ConfigInput[]): Config {
  const preset = inputs.findLast((input) => input.preset)?.preset ?? DEFAULT_CONFIG.preset;
  return inputs.reduce((base, input) => merge(root, base, input), PRESETS[preset]);
}

/** A configured path in the form that trees take. */
export function projectPath(root: string, configured: string): string {
  return toPosix(path.relative(root, path.resolve(root, configured.replaceAll("\\", "/")))) || ".";
}

function merge(root: string, base: Config, input: ConfigInput): Config {
  const relative = (configured: string): string => projectPath(root, configured);
  if (input.checks?.some(({ name, module }) => name === "default" && module === undefined))
    throw new UserError('A check named "default" needs "module", the file that exports it.');
  const checks = (input.checks ?? []).map(({ builds, ...check }) => ({
    ...check,
    ...(builds !== undefined && builtName(builds)),
    ...(check.module !== undefined && { module: relative(check.module) }),
    async: check.async ?? !(check.name.includes("/") || check.kind === "middleware"),
  }));
  const folders = (given: string | string[]): string[] => [...new Set([given].flat().map(relative))];
  const rights = { ...base.tables.rights, ...orAbsent(input.tables?.rights) };
  const isGrantedByName = base.tables.rights.id === base.tables.rights.name;
  return {
    preset: base.preset,
    migrations: input.migrations === null ? [] : folders(input.migrations ?? base.migrations),
    seeders: folders(input.seeders ?? base.seeders),
    dialect: input.dialect ?? base.dialect,
    babel: input.babel ?? base.babel,
    tables: {
      roles: { ...base.tables.roles, ...orAbsent(input.tables?.roles) },
      rights: { ...rights, id: input.tables?.rights?.id ?? (isGrantedByName ? rights.name : rights.id) },
      grants: { ...base.tables.grants, ...input.tables?.grants },
      pages: { ...base.tables.pages, ...input.tables?.pages },
    },
    checks: [
      ...new Map(
        [...base.checks, ...checks].map((check) => [`${check.module ?? ""}\0${check.name}`, check]),
      ).values(),
    ],
    adminRole: input.adminRole === undefined ? base.adminRole : input.adminRole,
    baseRole: input.baseRole === undefined ? base.baseRole : input.baseRole,
    schema: input.schema ?? base.schema,
    pageRight: input.pageRight ?? base.pageRight,
    allowedNames: input.allowedNames ?? base.allowedNames,
    ignore: (input.ignore ?? base.ignore).map((glob) =>
      glob.replace(/\\(?![[\]])/g, "/").replace(/^\.\//, "/"),
    ),
    aliases: { ...base.aliases, ...mapValues(input.aliases, relative) },
    rules: { ...base.rules, ...input.rules },
    guide: input.guide === undefined ? base.guide : relative(input.guide),
    owners: { ...base.owners, ...input.owners },
    rolePolicy: {
      ...base.rolePolicy,
      ...mapValues(input.rolePolicy, (policy) => ({
        forbid: policy.forbid ?? [],
        require: policy.require ?? [],
      })),
    },
  };
}

function orAbsent<T>(names: T | null): T | { table: string } {
  return names === null ? { table: ABSENT } : names;
}

function builtName(form: string): Pick<Seed, "builds" | "position"> {
  const builds = splitAtPlaceholders(form).map((piece, place) => {
    const [index, ...at] = piece.split(".");
    return place % 2 === 0 ? piece : { index: Number(index), at };
  });
  const positions = builds.flatMap((piece) => (typeof piece === "string" ? [] : piece.index));
  return { builds: builds.filter((piece) => piece !== ""), position: Math.min(...positions) };
}

function mapValues<A, B>(record: Record<string, A> | undefined, map: (value: A) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record ?? {}).map(([key, value]) => [key, map(value)]));
}
