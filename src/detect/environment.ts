import { posix } from "node:path";
import { COMPILER_HOOK, DIALECT_SETTING, DRIVERS } from "../conventions/app-setup";
import { own, sortedUnique } from "../workspace/collections";
import { DIALECTS, type Dialect } from "../workspace/config";
import { resolveModule } from "../workspace/resolve-module";
import { textIn, type Tree } from "../workspace/tree";
import type { Installation } from "./folders";
import { entriesOf, isModulePackage, manifestOf, memberAt, readJson } from "../workspace/manifest";
import { either } from "./words";

const COMMENT = /^\s*(\/\/.*|\/\*[^]*?\*\/)/gm;

/** The database, as the connection's settings name it, or else as the installed drivers suggest. */
export function findDialect(
  tree: Tree,
  { home, connectionFile }: Installation,
): { dialect: Dialect; doubts: string[] } {
  const file = resolveModule(tree, ".", `./${connectionFile ?? posix.join(home, "config/config")}`);
  const settings = (file && tree.read(file)?.text) ?? "";
  const configured = [...new Set([...settings.matchAll(DIALECT_SETTING)].map(([, name = ""]) => name))];
  const drivers = sortedUnique(dependenciesOf(tree, home).flatMap((name) => own(DRIVERS, name) ?? []));
  const named = configured.length > 0 ? configured : drivers;
  const [dialect = "postgres", ...others] = named.flatMap((name) =>
    DIALECTS.filter((known) => known === name),
  );
  const doubts = [
    named.length === 0 && 'Nothing names the database, so "dialect" is a guess.',
    named.length > 0 &&
      !named.includes(dialect) &&
      `The database is ${either(named)}, which is not modelled. The migrations are read as PostgreSQL would run them.`,
    others.length > 0 && `The database may also be ${either(others)}. Check "dialect".`,
  ];
  return { dialect, doubts: doubts.filter((doubt) => doubt !== false) };
}

/** Whether a compiler stands between sequelize-cli and `files`. */
export function findCompiler(
  tree: Tree,
  { launcher, home }: Installation,
  files: string[],
): { babel: boolean; doubts: string[] } {
  if (COMPILER_HOOK.test(launcher.replace(COMMENT, ""))) return { babel: true, doubts: [] };
  const foreign = files.find(
    (file) =>
      file.endsWith(".js") &&
      /^export\s/m.test(textIn(tree, file)) &&
      !isModulePackage(tree, posix.dirname(file)),
  );
  if (foreign === undefined) return { babel: false, doubts: [] };
  const hasBabel = dependenciesOf(tree, home).some((name) => name.includes("babel"));
  const doubt = `${foreign} is an ES module in a CommonJS package, so "babel" is set, but no compiler was found.`;
  return { babel: true, doubts: hasBabel ? [] : [doubt] };
}

/** The import prefixes that the package's settings define, with their folders. */
export function findAliases(tree: Tree, home: string): Record<string, string> {
  const manifest = manifestOf(tree, home);
  const options = ["tsconfig.json", "jsconfig.json"]
    .map((name) => memberAt(readJson(tree, posix.join(home, name)), "compilerOptions"))
    .find(Boolean);
  const baseUrl = memberAt(options, "baseUrl");
  const base = posix.join(home, typeof baseUrl === "string" ? baseUrl : ".");
  const below = (folder: string, mapping: unknown): [string, string][] =>
    entriesOf(mapping).flatMap(([prefix, targets]) => {
      const [target]: unknown[] = [targets].flat();
      if (typeof target !== "string" || prefix === "*") return [];
      return [[prefix.replace(/\/?\*$/, ""), posix.join(folder, target.replace(/\/?\*(\.\w+)?$/, ""))]];
    });
  const bare = typeof baseUrl === "string" ? (tree.entries(base) ?? []) : [];
  return Object.fromEntries([
    ...bare
      .filter(({ name, isFolder }) => isFolder && !dependenciesOf(tree, home).includes(name))
      .map(({ name }): [string, string] => [name, posix.join(base, name)]),
    ...below(base, memberAt(options, "paths")),
    ...below(home, memberAt(manifest, "_moduleAliases")),
    ...below(home, memberAt(manifest, "imports")),
  ]);
}

function dependenciesOf(tree: Tree, home: string): string[] {
  const manifest = manifestOf(tree, home);
  return ["dependencies", "devDependencies"].flatMap((key) =>
    entriesOf(memberAt(manifest, key)).map(([name]) => name),
  );
}
