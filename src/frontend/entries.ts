import { posix } from "node:path";
import type { Page } from "../catalogue/types";
import type { Project } from "../project/project";
import type { Account } from "../project/accounts";
import { hasCheck } from "../project/has-check";
import { PART, toPart, type Gate, type Link } from "./links";
import type { Module, Modules } from "./modules";

/** Where users come into the frontend. */
export interface Entries {
  /** Every file of the frontend, reached or not. */
  modules: Module[];
  /** They start from no part, so everyone gets as far as their gates. */
  links: Link[];
  /** Whether `importer` loads `file` only as the page that it is, which its right gates. */
  loadsAsPage(importer: string, file: string): boolean;
}

const STARTS_APP = /\b(?:create(?:SSR)?App|new Vue)\s*\(/;
const HAS_ROUTES = /\b(?:createRouter|new VueRouter)\s*\(/;
const USES_VUE = /["']vue(-router)?["']|\.vue["']/;

export function entriesOf(project: Project, modules: Modules, accounts: Account[]): Entries {
  const textOf = (file: string): string => project.tree.read(file)?.text ?? "";
  const filesWith = (call: RegExp): string[] =>
    project
      .sources()
      .filter(
        (file) => call.test(textOf(file)) && USES_VUE.test(textOf(file)) && call.test(modules.get(file).code),
      );
  const mains = filesWith(STARTS_APP);
  const isFrontend = (file: string): boolean =>
    file.endsWith(".vue") ||
    (textOf(file).includes("$socket") && modules.get(file).code.includes("$socket")) ||
    mains.some((main) => main.includes("/") && file.startsWith(`${posix.dirname(main)}/`));
  const all = modules.closure([...mains, ...project.sources().filter(isFrontend)]);

  const lookup = project.lookup();
  const { pages } = lookup.catalogue;
  const { loader, fileOf } = pageLoader(modules, all, pages);
  // Nothing says that such a page is meant to be closed.
  const isOpenToAll = (page: Page): boolean =>
    loader !== undefined &&
    !hasCheck(project, loader.file) &&
    !page.isAdminOnly &&
    project.holdersOf([project.pageRight(page.path)]).length === 0;
  const pageLinks = pages.flatMap((page): Link[] => {
    const file = fileOf(page);
    if (file !== undefined)
      return [
        {
          parts: [],
          gates: isOpenToAll(page) ? [] : gatesOf(project, accounts, page),
          to: toPart(PART.whole, file),
        },
      ];
    const reason = `the page "${page.path}" has no component that can be found`;
    if (page.component !== undefined)
      modules.unfollowed.push({ file: page.place.file, line: page.place.line, reason });
    return [];
  });
  const pageFiles = new Set(pages.map(fileOf));

  const loaded = new Set(all.flatMap(({ loads }) => loads));
  const unloaded = all.map(({ file }) => file).filter((file) => !loaded.has(file) && !pageFiles.has(file));
  const [emitter] = all.filter(({ emits }) => emits.length > 0);
  if (mains.length === 0 && emitter)
    modules.unfollowed.push({
      file: emitter.file,
      line: 1,
      reason: "no file starts the app, so whatever is not a page counts as open to all",
    });
  const open = [...(mains.length > 0 ? mains : unloaded), ...filesWith(HAS_ROUTES)];
  return {
    modules: all,
    links: [...open.map((file) => ({ parts: [], gates: [], to: toPart(PART.whole, file) })), ...pageLinks],
    loadsAsPage: (importer, file) =>
      // A file beside the pages that no row names is never opened, unless rows are missing from the catalogue.
      importer === loader?.file &&
      loader.candidates.includes(file) &&
      (pageFiles.has(file) || lookup.isComplete),
  };
}

function gatesOf(project: Project, accounts: Account[], { path, place }: Page): Gate[] {
  const question: Gate["question"] = { kind: "right", patterns: [[project.pageRight(path)]] };
  const closedTo = accounts.filter(({ user }) => user(question) === false).map(({ role }) => role);
  return closedTo.length > 0 ? [{ question, file: place.file, line: place.line, closedTo, page: path }] : [];
}

/** The import whose hole most of the pages' components fit. Without one, pages are looked for in `dashboard/`. */
function pageLoader(
  modules: Modules,
  all: Module[],
  pages: Page[],
): {
  loader: { file: string; candidates: string[] } | undefined;
  fileOf: (page: Page) => string | undefined;
} {
  const files = new Set(all.map(({ file }) => file));
  const inFolder =
    (folder: string) =>
    ({ component }: Page): string | undefined =>
      [`${folder}${component ?? ""}.vue`, `${folder}${component ?? ""}`].find((file) => files.has(file));
  const loaders = all.flatMap(({ file, imports }) =>
    imports.flatMap(({ specifier }) => {
      const [folder] = (specifier.length > 1 ? modules.pathOf(file, specifier) : undefined) ?? [];
      if (folder === undefined) return [];
      const named = new Set(
        imports.flatMap((other) =>
          other.specifier.length === 1 ? modules.resolve(file, other.specifier) : [],
        ),
      );
      const candidates = modules.resolve(file, specifier).filter((candidate) => !named.has(candidate));
      return [{ file, candidates, fileOf: inFolder(folder), fit: pages.filter(inFolder(folder)).length }];
    }),
  );
  const [loader] = loaders.filter(({ fit }) => fit > 0).sort((a, b) => b.fit - a.fit);
  const dashboards = new Set([...files].flatMap((file) => /^.*?(?:^|\/)dashboard\//i.exec(file) ?? []));
  const [folder = ""] = [...dashboards].sort(
    (a, b) => pages.filter(inFolder(b)).length - pages.filter(inFolder(a)).length,
  );
  return { loader, fileOf: loader?.fileOf ?? inFolder(folder) };
}
