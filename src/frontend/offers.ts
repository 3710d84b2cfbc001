import type { Project } from "../project/project";
import { asUnreadable, savedFile } from "../project/project-file";
import { templateProblem } from "../syntax/template";
import { compareText, getOrCreate, uniqueBy } from "../workspace/collections";
import { hash } from "../workspace/hash";
import { accountsOf } from "../project/accounts";
import { derivedFrom } from "../project/derived";
import { Functions } from "../project/functions";
import { hasCheck } from "../project/has-check";
import { entryLinks, frontendModules } from "./entries";
import { dashboardOf, summarisePages, type PageSummary } from "./pages";
import { linksOf } from "./file-links";
import { Gates } from "./gates";
import { Importers } from "./importers";
import { always, PART, toPart, type Link } from "./links";
import { mayHaveDeadEmit, mayHaveDeadImport, remoteCalls } from "./loose-ends";
import { Modules, type Module, type Unfollowed } from "./modules";
import { emitsOf, type Emit } from "./reached-emits";
import { spread, type FileLinks, type Spread } from "./spread";

/** Plain JSON. */
export interface Offers {
  emits: Emit[];
  pages: PageSummary[];
  unfollowed: Unfollowed[];
}

/** Every emit of the frontend, with the roles that reach it. Throws a `UserError` where there is no catalogue. */
export function offersOf(project: Project): Offers {
  const lookup = project.lookup();
  const key = JSON.stringify([lookup.catalogue.pages, lookup.isCertain("pages")]);
  return derivedFrom(project, "offers", key, followFrontend);
}

/** The paths of the pages that an account with `roles` can open, whether or not it sees their links. */
export function pagesOpenTo(project: Project, roles: string[]): string[] {
  const open = pagesOf(project).filter(({ closedTo }) => roles.some((role) => !closedTo.includes(role)));
  return [...new Set(open.map(({ path }) => path))];
}

/** The paths of the pages whose component is `file`, or else of those that load it in any number of steps. */
export function pagesShowing(project: Project, file: string): string[] {
  const showing = pagesOf(project).filter(({ files }) => files.includes(file));
  const own = showing.filter(({ files }) => files[0] === file);
  return [...new Set((own.length > 0 ? own : showing).map(({ path }) => path))];
}

function pagesOf(project: Project): PageSummary[] {
  return project.lookupIfAny()?.catalogue.pages.length ? offersOf(project).pages : [];
}

/**
 * A file that has no gate, and that all who enter can enter by every way, is open throughout to just those.
 * So each file starts out as its scan shows it, and only the others are parsed.
 */
function followFrontend(project: Project): Offers {
  const accounts = accountsOf(project);
  const roles = accounts.map(({ role }) => role);
  const modules = new Modules(project);
  const all = frontendModules(project, modules);
  const dashboard = dashboardOf(project, modules, all, accounts);
  const entries = entryLinks(modules, all, dashboard);
  const files = new Map(all.map((module) => [module.file, scanned(module)]));
  const importers = new Importers(all);
  const candidates = importers.leadingTo(all.filter(({ emits }) => emits.length > 0));
  const remote = remoteCalls(all);

  const verdicts = new Map<Module, boolean>();
  const hasDeadEmit = (module: Module): boolean =>
    getOrCreate(verdicts, module, () => mayHaveDeadEmit(module, importers.of(module)));

  for (;;) {
    const reached = spread(roles, entries, files, (from, to) => dashboard.loadsAsPage(from, to));
    const contested = contestedFiles(reached, roles);
    const due = [...candidates].filter((module) => {
      const arrivals = new Set(reached.arrivals.get(module.file)?.values());
      if (module.emits.some(({ event }) => event === undefined)) return true;
      if (arrivals.size !== 1) return arrivals.size > 1;
      return (
        hasCheck(project, module.file) ||
        (contested.has(module.file) && hasDeadEmit(module)) ||
        (module.loads.some((file) => contested.has(file)) && mayHaveDeadImport(module))
      );
    });
    if (due.length === 0)
      return {
        emits: emitsOf(files, reached, roles, importers).sort(compareLocations),
        pages: summarisePages(dashboard, modules),
        unfollowed: inOrder(modules.unfollowed),
      };
    for (const module of due) {
      candidates.delete(module);
      const links = parsedLinks(project, modules, module);
      if (links) files.set(module.file, { module, links: [...links, ...remote], isParsed: true });
    }
  }
}

function scanned(module: Module): FileLinks {
  const links = [
    ...module.loads.map((file) => always(PART.whole, toPart(PART.whole, file))),
    ...module.emits.map(({ event, line }) =>
      always(PART.whole, { kind: "emit", event: event === undefined ? ["", ""] : [event], line }),
    ),
  ];
  return { module, links, isParsed: false };
}

function parsedLinks(project: Project, modules: Modules, { file }: Module): Link[] | undefined {
  const { links, problem } = derivedFrom(
    project,
    `links_${hash(file)}`,
    "",
    (tracked): { links?: Link[]; problem?: Unfollowed } => {
      try {
        const source = savedFile(tracked, file).analyse();
        const unread = templateProblem(source.parsed);
        if (unread) throw unread;
        const gates = new Gates(
          source,
          hasCheck(tracked, file) ? accountsOf(tracked) : [],
          new Functions(tracked).setting,
        );
        return { links: linksOf(source, new Modules(tracked), gates) };
      } catch (error) {
        const { line, message } = asUnreadable(error);
        return { problem: { file, line, reason: message } };
      }
    },
  );
  if (problem) modules.unfollowed.push(problem);
  return links;
}

/** The files with an emit of an event that some emit keeps from some role. Only there can dead code change a finding. */
function contestedFiles({ ends }: Spread, roles: string[]): Set<string> {
  const everyone = (1n << BigInt(roles.length)) - 1n;
  const emits = [...ends].flatMap(([{ to }, audience]) =>
    to.kind === "emit" ? [{ ...audience, event: String(to.event) }] : [],
  );
  const gated = new Set(emits.filter((emit) => emit.roles !== everyone).map(({ event }) => event));
  return new Set(emits.filter(({ event }) => gated.has(event)).map(({ file }) => file));
}

function inOrder(places: Unfollowed[]): Unfollowed[] {
  return uniqueBy(places, (place) => JSON.stringify(place)).sort(compareLocations);
}

function compareLocations(a: { file: string; line: number }, b: { file: string; line: number }): number {
  return compareText(a.file, b.file) || a.line - b.line;
}
