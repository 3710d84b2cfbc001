import { posix } from "node:path";
import type { Content } from "../../../workspace/tree";
import { primitive, UNDEFINED } from "../../values";
import type { Runtime } from "../runtime";
import { textOf, type Call, type Value } from "../objects";
import { promiseOf } from "../promises";
import { plainArguments } from "./array";

/** Migrations see the project under this path, so that no result depends on where it is checked out. */
const VIRTUAL_ROOT = "/project/root";

export function toVirtualPath(file: string): string {
  return posix.join(VIRTUAL_ROOT, file);
}

/** The parts of Node's own modules that migrations use to find and read their data files. */
export function nodeModule(
  runtime: Runtime,
  name: string,
  read: (file: string) => Content | undefined,
): Value | undefined {
  const onPaths =
    (compute: (...paths: string[]) => string | undefined): Call =>
    (args) => {
      const plain = plainArguments(runtime, args);
      if (!Array.isArray(plain)) return plain;
      const paths = plain.map(String);
      runtime.reserveText(paths.reduce((length, path) => length + path.length, 0));
      const result = compute(...paths);
      return result === undefined
        ? runtime.unknown("it depends on the working directory")
        : primitive(result);
    };
  const readFile: Call = ([path = UNDEFINED]) => {
    const file = posix.normalize(textOf(path) ?? "");
    const text = file.startsWith(`${VIRTUAL_ROOT}/`)
      ? read(file.slice(VIRTUAL_ROOT.length + 1))?.text
      : undefined;
    return text === undefined
      ? runtime.unknown("it reads a file that is not known")
      : primitive(text, { node: runtime.site });
  };
  const promises = (): Value =>
    runtime.library("fs.promises", {
      readFile: (args, self) => promiseOf(runtime, () => readFile(args, self)),
    });

  switch (name.replace(/^node:/, "")) {
    case "path":
      return runtime.library("path", {
        join: onPaths((...paths) => posix.join(...paths)),
        resolve: onPaths((...given) => {
          const { cwd } = runtime.plan;
          const paths = cwd === undefined ? given : [toVirtualPath(cwd), ...given];
          return paths.some((path) => path.startsWith("/")) ? posix.resolve(...paths) : undefined;
        }),
        normalize: onPaths((path = "") => posix.normalize(path)),
        sep: primitive("/"),
        dirname: onPaths((path = "") => posix.dirname(path)),
        basename: onPaths((path = "", suffix = "") => posix.basename(path, suffix)),
      });
    case "fs":
      return runtime.library("fs", { readFileSync: readFile, promises: promises() });
    case "fs/promises":
      return promises();
    default:
      return undefined;
  }
}
