/**
 * Who is offered each socket event? Users come in by the app's main file, the router and the pages, and follow the
 * links of the graph (links.ts) past the gates (gates/) to each emit.
 */
import type { Lookup } from "../catalogue/lookup";
import { derivedFrom } from "../project/derived";
import type { Project } from "../project/project";
import { getOrCreate, sortedUnique, uniqueBy } from "../workspace/collections";
import { hash } from "../workspace/hash";
import { tagKey, tagsIn } from "./files/markup";
import { frontendOf } from "./frontend";
import { audiencesOf, type Audiences } from "./graph/audiences";
import { Graph } from "./graph/graph";
import { emitsOf, type Emit } from "./graph/reached-emits";
import { mayTake, type Module, type Unfollowed } from "./modules";
import { summarisePages, type PageSummary } from "./pages";
import { compareLocations } from "../workspace/place";

/** Plain JSON. */
export interface Offers {
  emits: Emit[];
  pages: PageSummary[];
  unfollowed: Unfollowed[];
}

const pagesKeys = new WeakMap<Lookup, string>();

/** Every emit of the frontend, with the roles that reach it. Throws a `UserError` where there is no catalogue. */
export function offersOf(project: Project): Offers {
  return derivedFrom(project, "offers", pagesKey(project), followFrontend);
}

/** The emits of `event`, each with the roles that surely reach it: no guess or unread gate lies on their way. */
export function sureEmitsOf(project: Project, event: string): Emit[] {
  const isIt = (emit: Emit): boolean => !emit.isGuess && emit.event.length === 1 && emit.event[0] === event;
  const files = sortedUnique(offersOf(project).emits.flatMap((emit) => (isIt(emit) ? emit.file : [])));
  return derivedFrom(project, `sure_${hash(event)}`, `${pagesKey(project)} ${files.join()}`, (tracked) => {
    const { roles } = tracked.lookup();
    const frontend = frontendOf(tracked);
    const graph = new Graph(tracked, frontend);
    for (const module of frontend.importers.leadingTo(files.map((file) => frontend.modules.get(file))))
      graph.parse(module, "closed");
    const audiences = audiencesOf(frontend, roles, graph.files, "without guesses");
    return emitsOf(graph.files, audiences, roles, frontend.importers).filter(isIt).sort(compareLocations);
  });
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

function pagesKey(project: Project): string {
  const lookup = project.lookup();
  return getOrCreate(pagesKeys, lookup, () =>
    hash(JSON.stringify([lookup.catalogue.pages, lookup.isCertain("pages")])),
  );
}

/**
 * A file that has no gate, and that all who enter can enter by every way, is open throughout to just those.
 * So its summary is enough, and only the other files on a way to an emit are parsed.
 */
function followFrontend(project: Project): Offers {
  const { roles } = project.lookup();
  const frontend = frontendOf(project);
  const { modules, importers, dashboard } = frontend;
  const graph = new Graph(project, frontend);
  const candidates = importers.leadingTo(frontend.all.filter(({ emits }) => emits.length > 0));

  for (;;) {
    const audiences = audiencesOf(frontend, roles, graph.files, "with guesses");
    const contested = contestedFiles(audiences, roles);
    const due = [...candidates].filter((module) => {
      const arrivals = new Set(audiences.arrivals.get(module.file)?.values());
      if (module.emits.some(({ event }) => event === undefined)) return true;
      if (arrivals.size !== 1) return arrivals.size > 1;
      return (
        graph.mayHaveGates(module) ||
        (contested.has(module.file) && mayHaveDeadEmit(module, importers.of(module))) ||
        (module.loads.some((file) => contested.has(file)) && mayHaveDeadImport(module))
      );
    });
    if (due.length === 0)
      return {
        emits: emitsOf(graph.files, audiences, roles, importers).sort(compareLocations),
        pages: summarisePages(dashboard, modules),
        unfollowed: inOrder(modules.unfollowed),
      };
    for (const module of due) {
      candidates.delete(module);
      graph.parse(module, "open");
    }
  }
}

/** Whether an emit seems to be in a function that neither its file nor an importer uses. */
function mayHaveDeadEmit({ emits }: Module, importers: Module[]): boolean {
  return emits.some(
    ({ unusedIn }) => unusedIn !== undefined && !importers.some((importer) => mayTake(importer, unusedIn)),
  );
}

/** Whether a component imports another for which its template has no tag. */
function mayHaveDeadImport({ imports, markup }: Module): boolean {
  const tags = new Set(tagsIn(markup).map(tagKey));
  const components = imports.filter(({ specifier }) => specifier.at(-1)?.endsWith(".vue"));
  return (
    markup.includes("<template") &&
    components.some(({ locals }) => locals.some((name) => !tags.has(tagKey(name))))
  );
}

/** The files with an emit of an event that some emit keeps from some role. Only there can dead code change a finding. */
function contestedFiles({ ends }: Audiences, roles: string[]): Set<string> {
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
