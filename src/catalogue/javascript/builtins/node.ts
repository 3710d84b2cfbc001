import { posix } from "node:path";
import { MODEL_LOADER_WORD } from "../../../conventions/migrations";
import type { Entry } from "../../../workspace/storage";
import type { Tree } from "../../../workspace/tree";
import { derive, isNullish, primitive, UNDEFINED } from "../../values";
import { ownMember } from "../members";
import { textOf, Thrown, truthOf, type Call, type Value } from "../objects";
import { promiseOf } from "../promises";
import type { Runtime } from "../runtime";
import { onPlain, plainFunctions } from "./host";

// The parts of Node's own modules with which migrations find and read their data files. What is not in the project may
// be there when the migration runs, as a file that git ignores is, so that is unknown.

/** Migrations see the project under this path, so that no result depends on where it is checked out. */
const VIRTUAL_ROOT = "/project/root";

export type Files = Pick<Tree, "read" | "entries">;

export function toVirtualPath(file: string): string {
  return posix.join(VIRTUAL_ROOT, file);
}

export function fromVirtualPath(path: string): string {
  return posix.relative(VIRTUAL_ROOT, path) || ".";
}

export function nodeModule(runtime: Runtime, name: string, files: Files): Value | undefined {
  switch (name) {
    case "path":
      return pathModule(runtime);
    case "fs":
      return fsModule(runtime, files);
    case "fs/promises":
      return ownMember(fsModule(runtime, files), "promises");
    case "url":
      return runtime.library("url", {
        fileURLToPath: onPlain(runtime, (url: string) => url.replace(/^file:\/\//, "")),
      });
    default:
      return undefined;
  }
}

function pathModule(runtime: Runtime): Value {
  return runtime.library("path", {
    ...plainFunctions(runtime, posix, "join normalize dirname basename extname parse isAbsolute"),
    sep: primitive("/"),
    resolve(args, self) {
      const { cwd } = runtime.run.settings;
      const paths = cwd === undefined ? args : [primitive(toVirtualPath(cwd)), ...args];
      return paths.some((path) => path.kind === "unknown" || textOf(path)?.startsWith("/"))
        ? onPlain(runtime, (...parts: string[]) => posix.resolve(...parts))(paths, self)
        : runtime.unknown("it depends on the working directory");
    },
  });
}

function fsModule(runtime: Runtime, files: Files): Value {
  /** `answer` gives nothing where the project has no such file or folder. */
  const onPath =
    (answer: (path: string, options: Value) => Value | undefined, mayFail = true): Call =>
    ([given = UNDEFINED, options = UNDEFINED]) => {
      const path = posix.normalize(textOf(given) ?? "");
      const known = `${path}/`.startsWith(`${VIRTUAL_ROOT}/`)
        ? answer(fromVirtualPath(path), options)
        : undefined;
      if (known) return known;
      const unknown =
        given.kind === "unknown" ? derive(given) : runtime.unknown("it reads a file that is not known");
      if (mayFail && runtime.mayThrow(unknown)) throw new Thrown(unknown, runtime.site);
      return unknown;
    };
  const entryAt = (path: string): Entry | undefined =>
    path === "."
      ? { name: ".", isFolder: true, isLink: false }
      : files.entries(posix.dirname(path))?.find(({ name }) => name === posix.basename(path));
  const describe = ({ name, isFolder, isLink }: Entry): Value =>
    isLink
      ? runtime.unknown("links are not evaluated")
      : runtime.library("a file's details", {
          name: primitive(name),
          isDirectory: () => primitive(isFolder),
          isFile: () => primitive(!isFolder),
        });
  const isSet = (options: Value, key: string): boolean =>
    truthOf(ownMember(options, key) ?? UNDEFINED) !== false;

  const stat = onPath((path) => {
    const entry = entryAt(path);
    return entry && describe(entry);
  });
  const calls: Record<string, Call> = {
    stat,
    lstat: stat,
    access: onPath((path) => entryAt(path) && UNDEFINED),
    readFile: onPath((path, options) => {
      const text = files.read(path)?.text;
      if (text === undefined) return undefined;
      const content = primitive(text, { node: runtime.site });
      const encoding = options.kind === "object" ? (ownMember(options, "encoding") ?? UNDEFINED) : options;
      const decode = (name: Value = UNDEFINED): Value =>
        isNullish(name) || /^utf-?8$/i.test(textOf(name) ?? "")
          ? content
          : runtime.unknown("this encoding is not evaluated");
      return isNullish(encoding)
        ? runtime.library("a buffer", { toString: ([name]: Value[]) => decode(name) })
        : decode(encoding);
    }),
    readdir: onPath((path, options) => {
      if (isSet(options, "recursive") || MODEL_LOADER_WORD.test(runtime.site.getSourceFile().text))
        return runtime.unknown("the files of this folder are not evaluated");
      const entries = files.entries(path);
      const hasTypes = isSet(options, "withFileTypes");
      return (
        entries && runtime.array(entries.map((entry) => (hasTypes ? describe(entry) : primitive(entry.name))))
      );
    }),
  };
  const named = (rename: (name: string, call: Call) => [string, Call]): Record<string, Call> =>
    Object.fromEntries(Object.entries(calls).map(([name, call]) => rename(name, call)));
  return runtime.library("fs", {
    ...named((name, call) => [`${name}Sync`, call]),
    existsSync: onPath((path) => entryAt(path) && primitive(true), false),
    promises: runtime.library(
      "fs.promises",
      named((name, call) => [name, (...args) => promiseOf(runtime, () => call(...args))]),
    ),
  });
}
