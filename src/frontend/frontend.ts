/** Which files make up the frontend, and where users come into it. */
import { posix } from "node:path";
import { APP_FACTORIES, ROUTER_FACTORIES } from "../conventions/vue";
import { accountsOf } from "../project/accounts";
import type { Project } from "../project/project";
import { mentionTest } from "../syntax/mentions";
import { textIn } from "../workspace/tree";
import { globalsOf, globalsUsedBy, type Globals } from "./files/globals";
import { Importers } from "./files/importers";
import { saveSummaries, summaryOf } from "./files/summary";
import { asGuess, PART, toPart, type Link } from "./links";
import { Modules, type Module } from "./modules";
import { dashboardOf, type Dashboard } from "./pages";

export interface Frontend {
  modules: Modules;
  /** Every file, reached or not. */
  all: Module[];
  importers: Importers;
  globals: Globals;
  dashboard: Dashboard;
  /** They start from no part, so everyone gets as far as their gates. */
  entries: Link[];
  /** Whether `importer` loads `file` without showing it: as a page, or to register it for the templates that use it. */
  onlyLoads: (importer: string, file: string) => boolean;
}

const USES_VUE = /["']vue(-router)?["']|\.vue["']/;
const mayBeEntry = mentionTest([...APP_FACTORIES, ...ROUTER_FACTORIES]);

export function frontendOf(project: Project): Frontend {
  const modules = new Modules(project);
  const all = modules.closure(startingFiles(project));
  saveSummaries(
    project,
    all.map(({ file }) => file),
  );
  const globals = globalsOf(all, (importer, specifier) => modules.resolve(importer, specifier));
  for (const module of all) module.loads = [...new Set([...module.loads, ...globalsUsedBy(module, globals)])];
  const importers = new Importers(all);
  const dashboard = dashboardOf(project, modules, all, accountsOf(project));

  const pageFiles = new Set(dashboard.pages.map(({ file }) => file));
  const registrations = new Set(
    all.flatMap((module) =>
      onlyRegisteredBy(modules, module)
        // One that no file is seen to use may be chosen at run time, anywhere.
        .filter((file) => pageFiles.has(file) || importers.of(modules.get(file)).length > 1)
        .map((file) => `${module.file}\n${file}`),
    ),
  );
  return {
    modules,
    all,
    importers,
    globals,
    dashboard,
    entries: entryLinks(modules, all, dashboard),
    onlyLoads: (importer, file) =>
      dashboard.loadsAsPage(importer, file) || registrations.has(`${importer}\n${file}`),
  };
}

/** Each component, each file that uses `$socket`, and all in the folder of a file that starts the app. */
function startingFiles(project: Project): string[] {
  const textOf = (file: string): string => textIn(project.tree, file);
  const entries = project
    .sources()
    .filter((file) => !file.endsWith(".vue") && USES_VUE.test(textOf(file)) && mayBeEntry(textOf(file)))
    .filter((file) => summaryOf(project, file).entry);
  const folders = entries
    .filter((file) => summaryOf(project, file).entry === "app" && file.includes("/"))
    .map((file) => `${posix.dirname(file)}/`);
  const isFrontend = (file: string): boolean =>
    file.endsWith(".vue") ||
    folders.some((folder) => file.startsWith(folder)) ||
    (textOf(file).includes("$socket") && summaryOf(project, file).taken.includes("$socket"));
  return [...entries, ...project.sources().filter(isFrontend)];
}

function onlyRegisteredBy(modules: Modules, { file, imports }: Module): string[] {
  const filesOf = (isGlobal: boolean): string[] =>
    imports
      .filter(({ global }) => (global !== undefined) === isGlobal)
      .flatMap(({ specifier }) => modules.resolve(file, specifier));
  return filesOf(true).filter(
    (component) => component.endsWith(".vue") && !filesOf(false).includes(component),
  );
}

function entryLinks(modules: Modules, all: Module[], { pages }: Dashboard): Link[] {
  for (const { path, file, component, place } of pages) {
    const reason = `the page "${path}" has no component that can be found`;
    if (file === undefined && component !== undefined)
      modules.unfollowed.push({ file: place.file, line: place.line, reason });
  }
  const hasMain = all.some(({ entry }) => entry === "app");
  const emitter = all.find(({ emits }) => emits.length > 0);
  if (!hasMain && emitter) {
    const reason = "no file starts the app, so whatever is not a page counts as open to all";
    modules.unfollowed.push({ file: emitter.file, line: 1, reason });
  }
  const used = new Set([...all.flatMap(({ loads }) => loads), ...pages.map(({ file }) => file)]);
  const into = (file: string): Link => ({ parts: [], gates: [], to: toPart(PART.whole, file) });
  return [
    ...all.filter(({ entry }) => entry).map(({ file }) => into(file)),
    ...all.filter(({ file }) => !hasMain && !used.has(file)).map(({ file }) => asGuess(into(file))),
    ...pages.flatMap(({ file, gates }) => (file === undefined ? [] : { ...into(file), gates })),
  ];
}
