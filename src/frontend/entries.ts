import { posix } from "node:path";
import type { Project } from "../project/project";
import { PART, toPart, type Link } from "./links";
import type { Module, Modules } from "./modules";
import type { Dashboard } from "./pages";

const USES_VUE = /["']vue(-router)?["']|\.vue["']/;

/** Every file of the frontend, reached or not. */
export function frontendModules(project: Project, modules: Modules): Module[] {
  const textOf = (file: string): string => project.tree.read(file)?.text ?? "";
  const entries = project
    .sources()
    .filter(
      (file) =>
        /createApp|createSSRApp|new Vue|createRouter/.test(textOf(file)) &&
        USES_VUE.test(textOf(file)) &&
        modules.get(file).isEntry,
    );
  const mains = entries.filter((file) => modules.get(file).startsApp);
  const isFrontend = (file: string): boolean =>
    file.endsWith(".vue") ||
    (textOf(file).includes("$socket") && modules.get(file).code.includes("$socket")) ||
    mains.some((main) => main.includes("/") && file.startsWith(`${posix.dirname(main)}/`));
  return modules.closure([...mains, ...project.sources().filter(isFrontend)]);
}

/** Where users come into the frontend. These links start from no part, so everyone gets as far as their gates. */
export function entryLinks(modules: Modules, all: Module[], { pages }: Dashboard): Link[] {
  for (const { path, file, component, place } of pages) {
    const reason = `the page "${path}" has no component that can be found`;
    if (file === undefined && component !== undefined)
      modules.unfollowed.push({ file: place.file, line: place.line, reason });
  }
  const hasMain = all.some(({ startsApp }) => startsApp);
  const emitter = all.find(({ emits }) => emits.length > 0);
  if (!hasMain && emitter) {
    const reason = "no file starts the app, so whatever is not a page counts as open to all";
    modules.unfollowed.push({ file: emitter.file, line: 1, reason });
  }
  const used = new Set([...all.flatMap(({ loads }) => loads), ...pages.map(({ file }) => file)]);
  const open = all.filter(({ file, isEntry }) => isEntry || (!hasMain && !used.has(file)));
  return [...open.map(({ file }) => ({ file, gates: [] })), ...pages].flatMap(({ file, gates }) =>
    file === undefined ? [] : { parts: [], gates, to: toPart(PART.whole, file) },
  );
}
