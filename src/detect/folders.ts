import { posix } from "node:path";
import { migrationsIn } from "../workspace/migrations";
import type { Tree } from "../workspace/tree";
import { entriesOf, exportedPaths, memberAt, readJson } from "./settings";

/** One use of sequelize-cli: a repository may have several databases. */
export interface Installation {
  /** The package that it belongs to. */
  home: string;
  migrations: string | undefined;
  seeders: string | undefined;
  /** The text of the files that say how it is run. */
  launcher: string;
  connectionFile: string | undefined;
  doubts: string[];
}

const SEARCH_DEPTH = 6;
const SKIPPED_FOLDER = /^(node_modules|dist|build|out|coverage|tests?|__tests__|fixtures|\..*)$/;
const FOLDER_NAMES = { migrations: /^migrat/i, seeders: /^seed/i };
const SEQUELIZE_STEP = /\b(queryInterface|QueryInterface|bulkInsert|[sS]equelize)\b/;

type Kind = keyof typeof FOLDER_NAMES;

/** Where the migrations and seeders are: as `.sequelizerc` or a script says, or else as the files show. */
export function findInstallations(tree: Tree): Installation[] {
  const folders = foldersBelow(tree, ".", SEARCH_DEPTH);
  const homes = folders.filter((folder) => folder === "." || isPackage(tree, folder));
  const homeOf = (folder: string): string =>
    homes.includes(folder) ? folder : homeOf(posix.dirname(folder));
  const found = (home: string, kind: Kind): string[] =>
    folders.filter(
      (folder) =>
        homeOf(folder) === home &&
        folder
          .split("/")
          .slice(-2)
          .some((name) => FOLDER_NAMES[kind].test(name)) &&
        hasSteps(tree, folder),
    );
  return homes.flatMap((home) => installationsIn(tree, home, (kind) => found(home, kind)));
}

function installationsIn(tree: Tree, home: string, search: (kind: Kind) => string[]): Installation[] {
  const manifestFile = posix.join(home, "package.json");
  const manifest = readJson(tree, manifestFile);
  const scripts = entriesOf(memberAt(manifest, "scripts"))
    .map(([, script]) => String(script))
    .filter((script) => script.includes("sequelize"))
    .join("\n");
  const flag = (name: string): string[] =>
    [...scripts.matchAll(new RegExp(`--${name}[= ]+["']?([^\\s"']+)`, "g"))].map(([, path = ""]) =>
      posix.join(home, path).replace(/\/$/, ""),
    );
  const rc = [posix.join(home, ".sequelizerc"), ...flag("options-path")].find((file) => tree.read(file));
  const doubts =
    manifest === undefined && tree.read(manifestFile)
      ? [`${manifestFile} is not valid JSON, so its scripts and drivers are not known.`]
      : [];

  const foldersOf = (kind: Kind): string[] => {
    const inRc = rc === undefined ? undefined : exportedPaths(tree, rc, `${kind}-path`);
    const named = [...flag(`${kind}-path`), ...(inRc ?? [posix.join(home, kind)])];
    // Compiled files are not what developers edit, and are stale or absent as often as not.
    const usable = named.find((folder) => isSource(folder) && migrationsIn(tree, folder)?.length);
    if (usable !== undefined) return [usable];
    const others = search(kind);
    if (rc !== undefined && inRc && others.length > 0) {
      const flaw =
        inRc[0] === undefined
          ? "cannot be read without running it"
          : `names ${inRc[0]}, which has no source files`;
      doubts.push(
        `The folder of the ${kind} was found by its files, because "${kind}-path" in ${rc} ${flaw}.`,
      );
    }
    return others;
  };

  const [migrations, seeders] = [foldersOf("migrations"), foldersOf("seeders")];
  const shared = {
    home,
    launcher: `${scripts}\n${(rc && tree.read(rc)?.text) ?? ""}`,
    connectionFile: [
      ...flag("config"),
      ...((rc === undefined ? undefined : exportedPaths(tree, rc, "config")) ?? []),
    ][0],
    doubts,
  };
  if (migrations.length === 0)
    return seeders.map((folder) => ({ ...shared, migrations: undefined, seeders: folder }));
  return migrations.map((folder) => {
    const [nearest, ...others] = byDistance(folder, seeders);
    const leftOut = others.map(
      (other) => `${other} has seeders too. If they run on the same database, add it to "seeders".`,
    );
    return { ...shared, migrations: folder, seeders: nearest, doubts: [...doubts, ...leftOut] };
  });
}

/** Among equals, those for production come first. */
function byDistance(folder: string, candidates: string[]): string[] {
  const distance = (candidate: string): number =>
    posix.relative(`/${folder}`, `/${candidate}`).split("/").length;
  const isForTrials = (candidate: string): number =>
    Number(/dev|demo|test|sample/i.test(posix.basename(candidate)));
  return candidates.toSorted((a, b) => distance(a) - distance(b) || isForTrials(a) - isForTrials(b));
}

function isSource(folder: string): boolean {
  return !folder.split("/").some((name) => /^(\.\.|dist|build|out)$/.test(name));
}

function isPackage(tree: Tree, folder: string): boolean {
  return (
    tree.entries(folder)?.some(({ name }) => name === "package.json" || name === ".sequelizerc") ?? false
  );
}

function hasSteps(tree: Tree, folder: string): boolean {
  return (
    migrationsIn(tree, folder)?.some((file) => SEQUELIZE_STEP.test(tree.read(file)?.text ?? "")) ?? false
  );
}

function foldersBelow(tree: Tree, folder: string, depth: number): string[] {
  const children = (depth > 0 ? (tree.entries(folder) ?? []) : []).filter(
    ({ name, isFolder, isLink }) => isFolder && !isLink && !SKIPPED_FOLDER.test(name),
  );
  return [folder, ...children.flatMap(({ name }) => foldersBelow(tree, posix.join(folder, name), depth - 1))];
}
