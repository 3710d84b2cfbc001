// Replays new migrations in both of their orders. A fresh database runs all in sorted order, and a deployed one runs
// the names that it has not seen, last. So a new `2-grant.js` beside a deployed `3-revoke.js` ends differently in each.
import { posix } from "node:path";
import type { Catalogue, Problem } from "../../catalogue/types";
import type { Project } from "../../project/project";
import { sortedUnique } from "../../workspace/collections";
import { migrationFolders, migrationsIn } from "../../workspace/migrations";
import { withChanges, type Content, type Tree } from "../../workspace/tree";
import { locationOf, type Location } from "../types";
import { factsBeyond, factsOf, type Fact } from "./facts";
import { newTo, nameOf, renamings, type Renaming } from "./renamings";

export interface Deployment {
  /** New migrations that sort before a deployed one. */
  backdated: { file: string; before: string }[];
  /** They run again where they are deployed. */
  renamed: Renaming[];
  /** The renamed ones whose effect cannot be known from source. */
  opaque: string[];
  /** What would stop the migrations, apart from the findings of either revision. */
  failures: (Location & { database: "deployed" | "fresh"; message: string })[];
  onlyDeployed: Fact[];
  onlyFresh: Fact[];
  /** Whether both orders could be replayed in full. */
  complete: boolean;
}

export function isUnsafe({ opaque, failures, onlyDeployed, onlyFresh }: Deployment): boolean {
  return opaque.length + failures.length + onlyDeployed.length + onlyFresh.length > 0;
}

/** What becomes of the changes from `base` to `head` on a database that has run the migrations of `tip`. */
export function deploymentOf(base: Project, head: Project, tip: Project): Deployment {
  const deployed = tip.migrations();
  const pending = newTo(tip, newTo(base, head.migrations()));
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
  const opaque = renamed
    .map(({ to }) => to)
    .filter((file) => hasPlaceIn(file, head.lookup().catalogue, "gaps"));
  const result = {
    backdated,
    renamed,
    opaque,
    failures: [],
    onlyDeployed: [],
    onlyFresh: [],
    complete: true,
  };
  if (pending.length === 0 || asDeployed.join() === head.migrations().join()) return result;

  const { replay } = require("../../catalogue/replay") as typeof import("../../catalogue/replay");
  const run = (files: string[]): Catalogue =>
    replay(tree, files, head.config, () => {
      head.progress("Checking the order of migrations");
    });
  const afterDeploy = run(asDeployed);
  const fresh = asDeployed.join() === sorted.join() ? afterDeploy : run(sorted);
  const reported = [...failuresIn(tip.lookup().catalogue), ...head.lookup().catalogue.problems];
  const onDeployed = problemsBeyond(afterDeploy, reported);
  const onFresh = problemsBeyond(fresh, [...reported, ...onDeployed]);
  const failures = [
    ...onDeployed.map((problem) => failureOf(problem, "deployed")),
    ...onFresh.map((problem) => failureOf(problem, "fresh")),
  ];
  // After a failure nothing ends as the replay says.
  const [a, b] = failures.length > 0 ? [[], []] : [factsOf(afterDeploy), factsOf(fresh)];
  const complete = afterDeploy.gaps.length + fresh.gaps.length === 0;
  return { ...result, failures, onlyDeployed: factsBeyond(a, b), onlyFresh: factsBeyond(b, a), complete };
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
function failuresIn(catalogue: Catalogue): Problem[] {
  const others = catalogue.migrations.flatMap(({ file, failure }) => {
    if (!failure || hasPlaceIn(file, catalogue, "problems")) return [];
    return {
      place: failure.place,
      subject: nameOf(file),
      message: `The database refuses it: ${failure.message}.`,
    };
  });
  return [...catalogue.problems, ...others];
}

/** Whether one of a catalogue's gaps or problems is in `migration`, or in a file that it reads. */
function hasPlaceIn(migration: string, catalogue: Catalogue, list: "gaps" | "problems"): boolean {
  const { uses = [] } = catalogue.migrations.find(({ file }) => file === migration) ?? {};
  return catalogue[list].some(({ place }) => place.file === migration || uses.includes(place.file));
}

function problemsBeyond(catalogue: Catalogue, known: Problem[]): Problem[] {
  const keyOf = ({ place, subject }: Problem): string => `${nameOf(place.file)}\0${subject}`;
  const keys = new Set(known.map(keyOf));
  return failuresIn(catalogue).filter((problem) => !keys.has(keyOf(problem)));
}

function failureOf(
  { place, message }: Problem,
  database: "deployed" | "fresh",
): Deployment["failures"][number] {
  return { database, ...locationOf(place), message };
}
