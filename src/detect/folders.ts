import { posix } from "node:path";
import { exportedPaths } from "../catalogue/settings-file";
import {
  FOLDER_NAMES,
  OUTPUT_FOLDER,
  SEQUELIZE_STEP,
  SKIPPED_FOLDER,
  TRIAL_WORD,
} from "../conventions/app-setup";
import { migrationsIn } from "../workspace/migrations";
import { textIn, type Tree } from "../workspace/tree";
import { manifestOf } from "../workspace/manifest";
import {
  hasGeneralName,
  isForTrials,
  migrates,
  scriptsOf,
  seeds,
  setupScripts,
  type CliCall,
  type Script,
} from "./scripts";
import { hasWord } from "./words";

// Finds the folders as sequelize-cli does when the app's set-up script calls it: a flag, or else the options file,
// or else `migrations` and `seeders`. Only where these lead to no source files are the folders searched for.

/** One use of sequelize-cli: a repository may have several databases. */
export interface Installation {
  /** The package that it belongs to. */
  home: string;
  migrations: string[];
  seeders: string[];
  /** Folders of seeders that the set-up is not seen to run, the likeliest first. */
  otherSeeders: string[];
  /** The text of the commands and files that say how it is run. */
  launcher: string;
  connectionFile: string | undefined;
  doubts: string[];
}

const SEARCH_DEPTH = 6;
const RC_FILE = ".sequelizerc";
const RUNS = { migrations: migrates, seeders: seeds };

type Kind = keyof typeof FOLDER_NAMES;

export function findInstallations(tree: Tree): Installation[] {
  const folders = foldersBelow(tree, ".", SEARCH_DEPTH);
  const homes = folders.filter((folder) => folder === "." || isPackage(tree, folder));
  const homeOf = (folder: string): string =>
    homes.includes(folder) || folder === "/" ? folder : homeOf(posix.dirname(folder));
  const scripts = homes.flatMap((home) => scriptsOf(tree, home));
  return homes.flatMap((home) => {
    const own = scripts
      .map(({ name, calls }) => ({ name, calls: calls.filter(({ cwd }) => homeOf(cwd) === home) }))
      .filter(({ calls }) => calls.length > 0);
    const below = folders.filter((folder) => homeOf(folder) === home);
    return new Package(tree, home, own, below).installations();
  });
}

class Package {
  private readonly doubts: string[] = [];
  /** sequelize-cli as it is called by hand. */
  private readonly bare: CliCall;

  constructor(
    private readonly tree: Tree,
    private readonly home: string,
    private readonly scripts: Script[],
    private readonly folders: string[],
  ) {
    this.bare = { command: undefined, options: new Map(), cwd: home, text: "" };
    const manifest = posix.join(home, "package.json");
    if (manifestOf(tree, home) === undefined && tree.read(manifest))
      this.doubts.push(`${manifest} is not valid JSON, so its scripts and drivers are not known.`);
  }

  installations(): Installation[] {
    const [migrations, seeders] = [this.foldersOf("migrations"), this.foldersOf("seeders")];
    const calls = [...this.setupCalls("migrations"), ...this.setupCalls("seeders")];
    const shared = {
      home: this.home,
      launcher: calls.map((call) => `${call.text}\n${textIn(this.tree, optionsFileOf(call))}`).join("\n"),
      connectionFile: calls.flatMap((call) => this.pathsOf(call, "config") ?? [])[0],
    };
    const partial = calls.filter(({ options }) =>
      ["seed", "to", "from", "name"].some((key) => options.has(key)),
    );
    const doubts = [
      ...this.doubts,
      ...partial
        .slice(0, 1)
        .map(({ text }) => `\`${text}\` runs only some files, but all of their folder are read.`),
    ];
    // Each further folder of migrations may be for a database of its own.
    const databases = [migrations.run, ...migrations.others.map((folder) => [folder])].filter(
      (list) => list.length > 0,
    );
    return (databases.length > 0 ? databases : [[]]).flatMap((own): Installation[] => {
      const isSetUp = own === migrations.run || own.length === 0;
      const nearest = byDistance(own[0] ?? this.home, [...seeders.run, ...seeders.others]);
      const taken =
        seeders.run.length > 0 && (isSetUp || migrations.run.length === 0)
          ? seeders.run
          : nearest.slice(0, 1);
      const leftOut = (own === migrations.run ? migrations.others : []).map(
        (folder) => `${folder} has migrations too. If they run on the same database, add it to "migrations".`,
      );
      const otherSeeders = nearest.filter((folder) => !taken.includes(folder));
      return own.length + taken.length === 0
        ? []
        : [{ ...shared, migrations: own, seeders: taken, otherSeeders, doubts: [...doubts, ...leftOut] }];
    });
  }

  /** The folders that the set-up runs, and the others that have files of that kind. */
  private foldersOf(kind: Kind): { run: string[]; others: string[] } {
    const key = `${kind}-path`;
    const calls = this.setupCalls(kind);
    const [run, all] = [this.sourceFolders(calls, kind), this.scripts.flatMap((script) => script.calls)];
    const named = [...all.filter((call) => RUNS[kind](call) || call.options.has(key)), this.bare].flatMap(
      (call) => this.possibleFolders(call, kind),
    );
    const [call = this.bare] = calls;
    const paths = this.pathsOf(call, key);
    // Beside a folder that is named, a search would mostly find retired migrations.
    const found = run.length === 0 || kind === "seeders" ? this.search(kind, paths?.length === 0) : [];
    const others = [...new Set([...named, ...found])].filter((folder) => !run.includes(folder));
    if (run.length === 0 && paths && others.length > 0) {
      const setting = call.options.has(key)
        ? `--${key} in package.json`
        : `"${key}" in ${optionsFileOf(call)}`;
      const flaw =
        paths[0] === undefined
          ? "cannot be read without running it"
          : `names ${paths[0]}, which has no source files`;
      this.doubts.push(`The folder of the ${kind} was found by its files, because ${setting} ${flaw}.`);
    }
    return { run, others };
  }

  /** The folders whose name and files fit `kind`. With `underAnyName`, the files alone may tell. */
  private search(kind: Kind, underAnyName: boolean): string[] {
    const has = (folder: string, code: RegExp): boolean =>
      migrationsIn(this.tree, folder)?.some((file) => code.test(textIn(this.tree, file))) ?? false;
    const isNamed = (folder: string): boolean =>
      folder
        .split("/")
        .slice(-2)
        .some((name) => FOLDER_NAMES[kind].test(name));
    const named = this.folders.filter((folder) => isNamed(folder) && has(folder, SEQUELIZE_STEP));
    if (named.length > 0 || !underAnyName) return named;
    return this.folders.filter((folder) =>
      has(folder, /\.createTable\(/)
        ? kind === "migrations"
        : kind === "seeders" && has(folder, /\.bulkInsert\(/),
    );
  }

  /** The calls that run the files of `kind` on the real database. Where no script does, the likeliest stands in. */
  private setupCalls(kind: Kind): CliCall[] {
    const [usualFolder] = this.sourceFolders([this.bare], kind);
    // A script for something special, which passes the usual folder over, does not set the app up.
    const scripts = setupScripts(this.scripts).filter(
      ({ name, calls }) =>
        hasGeneralName(name) ||
        usualFolder === undefined ||
        this.sourceFolders(calls.filter(RUNS[kind]), kind).includes(usualFolder),
    );
    const runs = scripts.map((script) => script.calls.filter(RUNS[kind])).filter((found) => found.length > 0);
    // A script for production may run the compiled copy of what another one runs.
    const calls = runs.find((found) => this.sourceFolders(found, kind).length > 0) ?? runs[0];
    const withOptions = scripts
      .flatMap((script) => script.calls)
      .find(({ options }) => options.has("options-path") || options.has(`${kind}-path`));
    const usual = calls ?? [withOptions ?? this.bare];
    if (kind === "migrations") {
      // Seeders that must run only once are often run as migrations, after the real ones.
      const seeding = scripts.filter(({ name, calls }) => /seed/i.test(name) && calls.every(migrates));
      const later = seeding.flatMap((script) => script.calls);
      const [real = [this.bare]] = [usual, ...runs].filter(
        (found) => !found.some((call) => later.includes(call)),
      );
      return [...real, ...later];
    }
    if (this.sourceFolders(usual, kind).length > 0) return usual;
    // An app may have a script for each topic, such as `seed:roles`, and none for the whole.
    const byTopic = this.scripts.flatMap((script) => (isForTrials(script) ? [] : script.calls.filter(seeds)));
    return this.sourceFolders(byTopic, kind).length > 0 ? byTopic : usual;
  }

  /** The folders of `kind` that `calls` use, as far as they have source files. */
  private sourceFolders(calls: CliCall[], kind: Kind): string[] {
    return [...new Set(calls.flatMap((call) => this.possibleFolders(call, kind).slice(0, 1)))];
  }

  /** An options file may choose by the environment. Those for trials come last. */
  private possibleFolders(call: CliCall, kind: Kind): string[] {
    const folders = this.pathsOf(call, `${kind}-path`) ?? [posix.join(call.cwd, kind)];
    return folders.filter(this.hasSource).sort((a, b) => trialRank(a) - trialRank(b));
  }

  /** What the option `key` can be in `call`. `undefined` where it is not set, and none where it cannot be told. */
  private pathsOf(call: CliCall, key: string): string[] | undefined {
    const flag = call.options.get(key);
    if (flag !== undefined) return [pathFrom(call.cwd, flag)];
    const inFile = (name: string): string[] | undefined =>
      exportedPaths(this.tree, optionsFileOf(call), name, call.cwd);
    return inFile(key) ?? inFile(key.replace("-path", "Path"));
  }

  private readonly hasSource = (folder: string): boolean =>
    !folder.split("/").some((name) => name === ".." || OUTPUT_FOLDER.test(name)) &&
    (migrationsIn(this.tree, folder)?.length ?? 0) > 0;
}

/** `--options-path` takes the place of `.sequelizerc`: the two are not merged. */
function optionsFileOf({ cwd, options }: CliCall): string {
  return pathFrom(cwd, options.get("options-path") ?? RC_FILE);
}

function pathFrom(cwd: string, path: string): string {
  return posix.join(cwd, path.replaceAll("\\", "/").replace(/^\$\{?(PWD|INIT_CWD)\}?\//, ""), ".");
}

/** Among equals, those for production come first. */
function byDistance(folder: string, candidates: string[]): string[] {
  const distance = (candidate: string): number =>
    posix.relative(`/${folder}`, `/${candidate}`).split("/").length;
  return candidates.toSorted((a, b) => distance(a) - distance(b) || trialRank(a) - trialRank(b));
}

function trialRank(folder: string): number {
  return Number(hasWord(posix.basename(folder), TRIAL_WORD));
}

function isPackage(tree: Tree, folder: string): boolean {
  return tree.entries(folder)?.some(({ name }) => name === "package.json" || name === RC_FILE) ?? false;
}

function foldersBelow(tree: Tree, folder: string, depth: number): string[] {
  const children = (depth > 0 ? (tree.entries(folder) ?? []) : []).filter(
    ({ name, isFolder, isLink }) => isFolder && !isLink && !SKIPPED_FOLDER.test(name),
  );
  return [folder, ...children.flatMap(({ name }) => foldersBelow(tree, posix.join(folder, name), depth - 1))];
}
