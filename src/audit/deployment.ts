import { posix } from "node:path";
import type { Catalogue, Problem } from "../catalogue/types";
import type { Project } from "../project/project";
import { sortedUnique } from "../workspace/collections";
import { migrationFolders, migrationsIn } from "../workspace/migrations";
import { withChanges, type Content, type Tree } from "../workspace/tree";
import { locationOf, type Location } from "./types";

// Sequelize knows a migration by its file name. A deployed database runs the names that it has not seen, last.
// A fresh one runs them all in sorted order.

export interface Renaming {
  from: string;
  to: string;
}

/** A row that a database ends with. `detail` is a grant's role, a right's description or a page's flag. */
export interface Fact {
  kind: "role" | "right" | "description" | "grant" | "page";
  name: string;
  detail?: string;
}

export interface Deployment {
  /** New migrations that sort before a deployed one. */
  backdated: { file: string; before: string }[];
  /** They run again where they are deployed. */
  renamed: Renaming[];
  /** What would stop the migrations, apart from the findings of either revision. */
  failures: (Location & { database: "deployed" | "fresh"; message: string })[];
  onlyDeployed: Fact[];
  onlyFresh: Fact[];
  /** Whether both orders could be replayed in full. */
  complete: boolean;
}

export function isUnsafe({ failures, onlyDeployed, onlyFresh }: Deployment): boolean {
  return failures.length + onlyDeployed.length + onlyFresh.length > 0;
}

const nameOf = (file: string): string => posix.basename(file);

function lacking(project: Project, files: string[]): string[] {
  const names = new Set(project.migrations().map(nameOf));
  return files.filter((file) => !names.has(nameOf(file)));
}

/** Pairs each migration that is gone with a new one that has its text, or else its number, or else its title. */
export function renamings(base: Project, head: Project): Renaming[] {
  const [gone, added] = [
    new Set(lacking(head, base.migrations())),
    new Set(lacking(base, head.migrations())),
  ];
  const marks: ((file: string, project: Project) => string | undefined)[] = [
    (file, { tree }) => tree.read(file)?.text?.replace(/\s+/g, ""),
    (file) => /^\d+/.exec(nameOf(file))?.[0],
    (file) => /^\d+(\D.*)\.\w+$/.exec(nameOf(file))?.[1],
  ];
  return marks.flatMap((markOf) =>
    [...gone].flatMap((from) => {
      const mark = markOf(from, base);
      const to = mark === undefined ? undefined : [...added].find((file) => markOf(file, head) === mark);
      return to !== undefined && gone.delete(from) && added.delete(to) ? [{ from, to }] : [];
    }),
  );
}

/** What becomes of the changes from `base` to `head` on a database that has run the migrations of `tip`. */
export function deploymentOf(base: Project, head: Project, tip: Project): Deployment {
  const deployed = tip.migrations();
  const pending = lacking(tip, lacking(base, head.migrations()));
  const renamed = renamings(base, head).filter(
    ({ from, to }) => deployed.includes(from) && pending.includes(to),
  );
  // An edited or deleted migration is reported as such. Here it stays as it was deployed.
  const remaining = deployed.filter((file) => !renamed.some(({ from }) => from === file));
  const tree = withChanges(tip.tree, filesOf(pending, base, head, tip));
  const sorted = inOrder([...remaining, ...pending], tree, head);
  const backdated = pending.flatMap((file) => {
    const before = sorted.slice(sorted.indexOf(file)).find((other) => remaining.includes(other));
    const isBackdated = before !== undefined && posix.dirname(before) === posix.dirname(file);
    return isBackdated && !renamed.some(({ to }) => to === file) ? [{ file, before }] : [];
  });
  const asDeployed = [...deployed, ...pending];
  const result = { backdated, renamed, failures: [], onlyDeployed: [], onlyFresh: [], complete: true };
  if (pending.length === 0 || asDeployed.join() === head.migrations().join()) return result;

  const { replay } = require("../catalogue/replay") as typeof import("../catalogue/replay");
  const run = (files: string[]): Catalogue =>
    replay(tree, files, head.config, () => {
      head.progress("Checking the order of migrations");
    });
  const afterDeploy = run(asDeployed);
  const fresh = asDeployed.join() === sorted.join() ? afterDeploy : run(sorted);
  const reported = [...stopsOf(tip.lookup().catalogue), ...head.lookup().catalogue.problems];
  const stopsDeploy = problemsBeyond(afterDeploy, reported);
  const stopsFresh = problemsBeyond(fresh, [...reported, ...stopsDeploy]);
  const failures = [
    ...stopsDeploy.map((problem) => failureOf(problem, "deployed")),
    ...stopsFresh.map((problem) => failureOf(problem, "fresh")),
  ];
  // After a failure nothing ends as the replay says.
  const [a, b] = failures.length > 0 ? [[], []] : [factsOf(afterDeploy), factsOf(fresh)];
  const complete = afterDeploy.gaps.length + fresh.gaps.length === 0;
  return { ...result, failures, onlyDeployed: without(a, b), onlyFresh: without(b, a), complete };
}

/** The pending migrations, and the files that they read where the change brings or edits them. */
function filesOf(
  pending: string[],
  base: Project,
  head: Project,
  tip: Project,
): Map<string, Content | undefined> {
  const isBrought = (file: string): boolean =>
    !tip.tree.read(file) || base.tree.read(file)?.hash !== head.tree.read(file)?.hash;
  const files = head
    .lookup()
    .catalogue.migrations.filter(({ file }) => pending.includes(file))
    .flatMap(({ file, uses }) => [file, ...uses.filter(isBrought)]);
  return new Map(files.map((file) => [file, head.tree.read(file)]));
}

/** `files` as a fresh database runs them. Where the folder has moved, their names alone decide. */
function inOrder(files: string[], tree: Tree, { config }: Project): string[] {
  const listed = migrationFolders(config)
    .flatMap((folder) => migrationsIn(tree, folder) ?? [])
    .filter((file) => files.includes(file));
  if (listed.length === files.length) return listed;
  return sortedUnique(files.map(nameOf)).flatMap((name) => files.filter((file) => nameOf(file) === name));
}

/** The problems with rights, and the failures of other migrations, which no rule reports. */
function stopsOf({ problems, migrations }: Catalogue): Problem[] {
  const others = migrations.flatMap(({ file, uses, failure }) => {
    const isExplained = problems.some(({ place }) => place.file === file || uses.includes(place.file));
    if (!failure || isExplained) return [];
    return {
      place: failure.place,
      subject: nameOf(file),
      message: `The database refuses it: ${failure.message}.`,
    };
  });
  return [...problems, ...others];
}

function problemsBeyond(catalogue: Catalogue, known: Problem[]): Problem[] {
  const keyOf = ({ place, subject }: Problem): string => `${nameOf(place.file)}\0${subject}`;
  const keys = new Set(known.map(keyOf));
  return stopsOf(catalogue).filter((problem) => !keys.has(keyOf(problem)));
}

function failureOf(
  { place, message }: Problem,
  database: "deployed" | "fresh",
): Deployment["failures"][number] {
  return { database, ...locationOf(place), message };
}

/** The catalogue without its places. */
export function factsOf({ roles, rights, grants, pages }: Catalogue): Fact[] {
  return [
    ...roles.map(({ name }): Fact => ({ kind: "role", name })),
    ...rights.map(({ name }): Fact => ({ kind: "right", name })),
    ...rights.map(({ name, description }): Fact => ({ kind: "description", name, detail: description })),
    ...grants.map(({ right, role }): Fact => ({ kind: "grant", name: right, detail: role })),
    ...pages.map(({ path, isAdminOnly }): Fact => ({
      kind: "page",
      name: path,
      ...(isAdminOnly && { detail: "admin" }),
    })),
  ];
}

/** A page may be there twice, so each of `others` cancels one of `facts`. */
function without(facts: Fact[], others: Fact[]): Fact[] {
  const keys = others.map((fact) => JSON.stringify(fact));
  const left = facts.filter((fact) => {
    const index = keys.indexOf(JSON.stringify(fact));
    return index < 0 || keys.splice(index, 1).length === 0;
  });
  const isListed = (right: string): boolean =>
    left.some(({ kind, name }) => kind === "right" && name === right);
  return left.filter(({ kind, name }) => kind !== "description" || !isListed(name));
}
