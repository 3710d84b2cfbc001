import fs from "node:fs";
import path from "node:path";
import { getOrCreate } from "../workspace/collections";
import { attempt, UserError } from "../workspace/errors";
import { hash } from "../workspace/hash";
import { loadConfig } from "../workspace/load-config";
import { BUILD, NAMESPACE } from "../workspace/package";
import { findRoot, findRootsBelow, noRootMessage } from "../workspace/root";
import { toPosix } from "../workspace/storage";
import type { Tree } from "../workspace/tree";
import { FRESH_MS, LiveProject } from "./live-project";
import { Project } from "./project";

/** `settings["care-rights"]`, taken apart. */
interface Settings {
  root: string | undefined;
  overrides: object | undefined;
  /** A migrations folder that the settings name marks a root as CARE's does. */
  markers: string[];
}

const EMPTY_TREE: Tree = { read: () => undefined, entries: () => undefined, realPath: (file) => file };

const projects = new Map<string, LiveProject>();
const roots = new Map<string, { root: string | undefined; foundAt: number }>();

/** A project for a file that belongs to none: the rules that need no catalogue still work in it. */
class Rootless extends Project {
  constructor(
    private readonly folder: string,
    overrides: object | undefined,
  ) {
    super(EMPTY_TREE, loadConfig(folder, EMPTY_TREE, overrides));
  }

  override lookup(): never {
    throw new UserError(noRootMessage(this.folder));
  }
}

/** The project that the linted `file` belongs to, and its path there. Throws a `UserError` for a wrong config. */
export function locate(file: string, text: string, given: unknown): { project: Project; path: string } {
  const settings = readSettings(given);
  for (const absolute of spellingsOf(path.resolve(file))) {
    const root = settings.root ?? rootOf(path.dirname(absolute), settings.markers);
    if (root !== undefined)
      return open(root, settings).withText(toPosix(path.relative(root, absolute)), text);
  }
  return { project: new Rootless(path.dirname(path.resolve(file)), settings.overrides), path: toPosix(file) };
}

/** A digest of each project around `folder`. As part of the config, it keeps `eslint --cache` up to date. */
export function digestAround(folder: string, given: unknown, digestOf: (project: Project) => string): string {
  const digests = attempt(() => {
    const settings = readSettings(given);
    const found = [
      settings.root ?? findRoot(folder, settings.markers),
      ...findRootsBelow(folder, settings.markers),
    ];
    return found
      .filter((root) => root !== undefined)
      .map((root) => {
        const project = open(root, settings);
        project.look();
        return String(attempt(() => digestOf(project.current())));
      });
  });
  return hash(`${BUILD} ${String(digests)}`);
}

function open(root: string, { overrides }: Settings): LiveProject {
  return getOrCreate(projects, JSON.stringify([root, overrides]), () => new LiveProject(root, overrides));
}

function* spellingsOf(file: string): Generator<string> {
  yield file;
  if (fs.existsSync(file)) yield fs.realpathSync(file);
}

function rootOf(folder: string, markers: string[]): string | undefined {
  const key = JSON.stringify([folder, markers]);
  const known = roots.get(key);
  if (known && performance.now() - known.foundAt < FRESH_MS) return known.root;
  const root = findRoot(folder, markers);
  roots.set(key, { root, foundAt: performance.now() });
  return root;
}

function readSettings(given: unknown = {}): Settings {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new UserError(`settings["${NAMESPACE}"] must be an object.`);
  }
  const { root, migrations } = given as Record<string, unknown>;
  if (root !== undefined && typeof root !== "string") {
    throw new UserError(`settings["${NAMESPACE}"]: "root" must be a string.`);
  }
  const overrides = Object.entries(given).filter(([key]) => key !== "root" && key !== "toJSON");
  return {
    root: root === undefined ? undefined : path.resolve(root.replaceAll("\\", "/")),
    overrides: overrides.length > 0 ? Object.fromEntries(overrides) : undefined,
    markers: [migrations]
      .flat()
      .filter((folder) => typeof folder === "string")
      .map((folder) => folder.replaceAll("\\", "/")),
  };
}
