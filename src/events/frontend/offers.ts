import { isWhollyUnknown } from "../../checks/flow/strings";
import type { Pattern } from "../../names/pattern";
import type { Project } from "../../project/project";
import { asUnreadable, savedFile } from "../../project/project-file";
import { templateProblem } from "../../checks/syntax/template";
import { compareText, getOrCreate, groupBy, uniqueBy } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import { formatPlace } from "../../workspace/place";
import { accountsOf, type Account } from "../accounts";
import { derivedFrom } from "../derived";
import { Functions } from "../functions";
import { hasCheck } from "../has-check";
import { entriesOf } from "./entries";
import { linksOf } from "./file-links";
import { Gates } from "./gates";
import { always, PART, toPart, type Gate, type Link } from "./links";
import { mayHaveDeadEmit, mayHaveDeadImport, remoteCalls } from "./loose-ends";
import { Modules, type Module, type Unfollowed } from "./modules";
import { wordsIn } from "./scan";
import { spread, type FileLinks, type Spread } from "./spread";

/** One place that sends an event. */
export interface Emit {
  event: Pattern;
  file: string;
  line: number;
  /** The roles that can get there. */
  roles: string[];
  gates: Gate[];
  /** It is only a string that may be handed to an emit whose event is not known. */
  isGuess?: true;
}

/** Plain JSON. */
export interface Offers {
  emits: Emit[];
  unfollowed: Unfollowed[];
}

/** Every emit of the frontend, with the roles that reach it. Throws a `UserError` where there is no catalogue. */
export function offersOf(project: Project): Offers {
  return derivedFrom(project, "offers", "", followFrontend);
}

/**
 * A file that has no gate, and that all who enter can enter by every way, is open throughout to just those.
 * So each file starts out as its scan shows it, and only the others are parsed.
 */
function followFrontend(project: Project): Offers {
  const accounts = accountsOf(project);
  const roles = accounts.map(({ role }) => role);
  const modules = new Modules(project);
  const entries = entriesOf(project, modules, accounts);
  const files = new Map(entries.modules.map((module) => [module.file, scanned(module)]));
  const importers = groupBy(
    entries.modules.flatMap((module) => module.loads.map((file) => ({ file, module }))),
    ({ file }) => file,
  );
  const importersOf = (file: string): Module[] => (importers.get(file) ?? []).map(({ module }) => module);
  const candidates = new Set(entries.modules.filter(({ emits }) => emits.length > 0));
  for (const { file } of candidates) for (const importer of importersOf(file)) candidates.add(importer);
  const remote = remoteCalls(entries.modules);

  for (;;) {
    const reached = spread(roles, entries.links, files, (from, to) => entries.loadsAsPage(from, to));
    const contested = contestedFiles(reached, roles);
    const due = [...candidates].filter((module) => {
      const arrivals = new Set(reached.arrivals.get(module.file)?.values());
      if (module.emits.some(({ event }) => event === undefined)) return true;
      if (arrivals.size !== 1) return arrivals.size > 1;
      return (
        hasCheck(project, module.file) ||
        (contested.has(module.file) && mayHaveDeadEmit(module, importersOf(module.file))) ||
        (module.loads.some((file) => contested.has(file)) && mayHaveDeadImport(module))
      );
    });
    if (due.length === 0)
      return { emits: emitsOf(files, reached, roles), unfollowed: inOrder(modules.unfollowed) };
    for (const module of due) {
      candidates.delete(module);
      const links = parsedLinks(project, modules, accounts, module);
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

function parsedLinks(
  project: Project,
  modules: Modules,
  accounts: Account[],
  { file }: Module,
): Link[] | undefined {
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
          hasCheck(tracked, file) ? accounts : [],
          new Functions(tracked).setting,
        );
        return { links: linksOf(source, modules, gates) };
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

function emitsOf(files: Map<string, FileLinks>, { ends, arrivals }: Spread, roles: string[]): Emit[] {
  const namesOf = (bits = 0n): string[] => roles.filter((_, index) => (bits >> BigInt(index)) & 1n);
  const emits = new Map<string, Emit>();
  const add = (emit: Emit): void => {
    const known = getOrCreate(emits, `${formatPlace(emit)} ${String(emit.event)}`, () => emit);
    if (emit.roles.length > known.roles.length) known.gates = emit.gates;
    known.roles = roles.filter((role) => known.roles.includes(role) || emit.roles.includes(role));
  };
  const reachedBy = (link: Link): Pick<Emit, "roles" | "gates"> => ({
    roles: namesOf(ends.get(link)?.roles),
    gates: ends.get(link)?.gates ?? [],
  });
  for (const [file, { links }] of files)
    for (const link of links)
      if (link.to.kind === "emit")
        add({ event: link.to.event, file, line: link.to.line, ...reachedBy(link) });

  const senders = new Set(
    [...emits.values()].flatMap((emit) => (isWhollyUnknown(emit.event) ? emit.roles : [])),
  );
  for (const [file, { module, links, isParsed }] of senders.size > 0 ? files : []) {
    const visitors = namesOf([...(arrivals.get(file)?.values() ?? [])].reduce((a, b) => a | b, 0n));
    const words = isParsed
      ? links.flatMap((link) => (link.to.kind === "word" ? [{ ...link.to, ...reachedBy(link) }] : []))
      : wordsIn(module.code).map((word) => ({
          ...word,
          roles: visitors,
          gates: links[0] ? reachedBy(links[0]).gates : [],
        }));
    for (const { word, line, gates, roles: able } of words)
      add({
        event: [word],
        file,
        line,
        gates,
        roles: able.filter((role) => senders.has(role)),
        isGuess: true,
      });
  }
  return [...emits.values()].filter((emit) => !emit.isGuess || emit.roles.length > 0).sort(compareLocations);
}

function inOrder(places: Unfollowed[]): Unfollowed[] {
  return uniqueBy(places, (place) => JSON.stringify(place)).sort(compareLocations);
}

function compareLocations(a: { file: string; line: number }, b: { file: string; line: number }): number {
  return compareText(a.file, b.file) || a.line - b.line;
}
