/** The dashboard's pages: which file each row of the catalogue shows, and who can open it. */
import type { Page } from "../catalogue/types";
import { DASHBOARD_FOLDER } from "../conventions/frontend";
import type { Account } from "../project/accounts";
import { hasCheck } from "../project/has-check";
import type { Project } from "../project/project";
import type { Gate } from "./links";
import type { Module, Modules } from "./modules";

export interface Dashboard {
  pages: (Page & { file: string | undefined; gates: Gate[] })[];
  /** Whether `importer` loads `file` only as the page that it is, which its right gates. */
  loadsAsPage(importer: string, file: string): boolean;
}

/** An import such as `import("./pages/" + name + ".vue")`. */
interface Loader {
  file: string;
  folder: string;
  /** The files that it can load, and that no other import of its file names. */
  candidates: string[];
}

export function dashboardOf(
  project: Project,
  modules: Modules,
  all: Module[],
  accounts: Account[],
): Dashboard {
  const lookup = project.lookup();
  const files = new Set(all.map(({ file }) => file));
  const fileIn = (folder: string, { component = "" }: Page): string | undefined =>
    [`${folder}${component}.vue`, `${folder}${component}`].find((file) => files.has(file));
  const bestOf = <T extends { folder: string }>(options: T[]): T | undefined =>
    options
      .map((option) => ({
        option,
        fit: lookup.catalogue.pages.filter((page) => fileIn(option.folder, page)),
      }))
      .filter(({ fit }) => fit.length > 0)
      .sort((a, b) => b.fit.length - a.fit.length)[0]?.option;

  const loader = bestOf(all.flatMap((module) => loadersIn(modules, module)));
  const usualFolders = new Set([...files].flatMap((file) => DASHBOARD_FOLDER.exec(file) ?? []));
  const { folder = "" } = loader ?? bestOf([...usualFolders].map((usual) => ({ folder: usual }))) ?? {};
  // Nothing says that such a page is meant to be closed.
  const isOpenToAll = (page: Page): boolean =>
    loader !== undefined &&
    !hasCheck(project, loader.file) &&
    !page.isAdminOnly &&
    project.holdersOf([project.pageRight(page.path)]).length === 0;
  const pages = lookup.catalogue.pages.map((page) => ({
    ...page,
    file: fileIn(folder, page),
    gates: isOpenToAll(page) ? [] : gatesOf(project, accounts, page),
  }));
  // A file beside the pages that no row names is never opened, unless a gap in the catalogue hides its row.
  // One that another file shows is a part of that file, and no page.
  const mayBeHiddenPage = (file: string): boolean =>
    !lookup.isCertain("pages") &&
    pages.every((page) => page.file !== file) &&
    all.every((module) => module.file === loader?.file || !module.loads.includes(file));
  return {
    pages,
    loadsAsPage: (importer, file) =>
      importer === loader?.file && loader.candidates.includes(file) && !mayBeHiddenPage(file),
  };
}

function loadersIn(modules: Modules, { file, imports }: Module): Loader[] {
  return imports.flatMap(({ specifier }) => {
    const [folder] = (specifier.length > 1 ? modules.pathOf(file, specifier) : undefined) ?? [];
    if (folder === undefined) return [];
    const named = new Set(
      imports.flatMap((other) =>
        other.specifier.length === 1 ? modules.resolve(file, other.specifier) : [],
      ),
    );
    return {
      file,
      folder,
      candidates: modules.resolve(file, specifier).filter((found) => !named.has(found)),
    };
  });
}

function gatesOf(project: Project, accounts: Account[], { path, place }: Page): Gate[] {
  const question: Gate["question"] = { kind: "right", patterns: [[project.pageRight(path)]] };
  const closedTo = accounts.filter(({ user }) => user(question) === false).map(({ role }) => role);
  return closedTo.length > 0 ? [{ question, file: place.file, line: place.line, closedTo, page: path }] : [];
}

/** Plain JSON. */
export interface PageSummary {
  path: string;
  closedTo: string[];
  /** Its component, and then all that this loads, apart from other pages. */
  files: string[];
}

export function summarisePages({ pages }: Dashboard, modules: Modules): PageSummary[] {
  const pageFiles = new Set(pages.map(({ file }) => file));
  return pages.map(({ path, file, gates }) => {
    const files = new Set(file === undefined ? [] : [file]);
    for (const known of files)
      for (const loaded of modules.get(known).loads)
        if (!pageFiles.has(loaded) && !modules.get(loaded).entry) files.add(loaded);
    return { path, closedTo: gates.flatMap(({ closedTo }) => closedTo), files: [...files] };
  });
}
