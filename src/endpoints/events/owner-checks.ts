import type { SourceFile } from "../../checks/source-file";
import { findMisuses } from "../../mistakes/await-access-check/misuses";
import { findIneffectiveGuards } from "../../mistakes/no-ineffective-guard/guards";
import { Reach } from "../../simulation/reach";
import { unlessUnreadable } from "../../syntax/failure";
import { lineOf } from "../../syntax/locations";
import type { Node } from "../../syntax/nodes";
import { derivedFrom } from "../../project/derived";
import { Functions } from "../../project/functions";
import type { Project } from "../../project/project";
import { savedFile, type ProjectFile } from "../../project/project-file";
import { isSaved } from "../../workspace/cache";
import { batchesOf, memoised } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import type { Place } from "../../workspace/place";
import { isResolved } from "../handlers";
import { isRegisteredFor, weakestUser } from "../protection";
import { NONE_GUARDED, Records, type GuardedTables, type OpenAccess } from "../records";
import { Tables } from "../tables";
import { exposuresIn } from "./exposure";
import { middlewareFiles, withMiddleware } from "./middleware";
import {
  mayRegister,
  placeOfEvent,
  registeringFiles,
  registrationsIn,
  type Registration,
} from "./registrations";

/** An event by which any account reaches the records of others. Plain JSON. */
export interface MissingOwnerCheck {
  event: string;
  place: Place;
  access: OpenAccess;
  /** An event that guards the same kind of access to that table or to its parent. */
  example: string | undefined;
}

interface Verdict {
  open: (OpenAccess & { parents: string[] })[];
  guarded: GuardedTables;
}

type EventVerdict = Verdict & { event: string; place: Place };

const NOTHING_KNOWN: Verdict = { open: [], guarded: NONE_GUARDED };

/** The files of one judge share the analysis of what they call, and are all in memory at once. */
const FILES_PER_JUDGE = 25;

/** Throws `Unreadable`, and a `UserError` where there is no catalogue. */
export function missingOwnerChecksIn(file: ProjectFile): MissingOwnerCheck[] {
  const { project, path, text } = file;
  if (!mayRegister(text) || Object.keys(project.lookup().catalogue.createdTables).length === 0) return [];
  const saved = (): EventVerdict[] => judgeSavedFiles(project);
  const own = isSaved(project.tree, path, text)
    ? saved().filter(({ place }) => place.file === path)
    : judgeOpenFile(file);
  const candidates = own.filter(({ open }) => open.length > 0);
  if (candidates.length === 0) return [];
  const correct = [...own, ...saved().filter(({ place }) => place.file !== path)].filter(
    ({ open }) => open.length === 0,
  );

  return candidates.flatMap(({ event, place, open }) => {
    const findings = open.map(({ parents, ...access }) => {
      const kind = access.action === "reads" ? "reads" : "writes";
      const guards = [access.table, ...parents].flatMap((table) =>
        correct.filter(({ guarded }) => guarded[kind].includes(table)),
      );
      const example = guards.find(({ guarded }) => guarded.isById) ?? guards[0];
      return { event, place, access, example: example?.event };
    });
    // An owner is often only an author. A table counts as private once some handler treats it so.
    return findings.find(({ access, example }) => access.action !== "reads" || example !== undefined) ?? [];
  });
}

function judgeOpenFile(file: ProjectFile): EventVerdict[] {
  const source = file.source() ?? file.analyse();
  return new Judge(file.project, source).eventsIn(source, exposedIn(file));
}

const judgeSavedFiles = memoised((project: Project): EventVerdict[] => {
  const { createdTables, foreignKeys } = project.lookup().catalogue;
  const files = registeringFiles(project).map((path) => ({
    path,
    exposed: unlessUnreadable(() => exposedIn(savedFile(project, path))) ?? [],
  }));
  const shared = hash(JSON.stringify([createdTables, foreignKeys, middlewareFiles(project)]));
  return batchesOf(files, FILES_PER_JUDGE).flatMap((batch, index) =>
    derivedFrom(project, `owners_${index}`, shared + hash(JSON.stringify(batch)), (tracked) => {
      const judge = new Judge(tracked);
      return batch.flatMap(({ path, exposed }) => {
        const source = judge.functions.sourceOf(path);
        return source ? judge.eventsIn(source, exposed) : [];
      });
    }),
  );
});

/** The events that `no-unguarded-event` reports. */
function exposedIn(file: ProjectFile): string[] {
  return file.project.config.rules["no-unguarded-event"] === "off"
    ? []
    : exposuresIn(file).map(({ event }) => event);
}

const linesOfFunctions = memoised(({ outline }: SourceFile) =>
  outline.functions.map((fn) => lineOf(fn)).join(),
);

class Judge {
  readonly functions: Functions;
  private readonly tables: Tables;

  /** `open` is a file that is not saved. */
  constructor(
    private readonly project: Project,
    open?: SourceFile,
  ) {
    this.functions = new Functions(project, open);
    this.tables = new Tables(project, this.functions);
  }

  eventsIn(source: SourceFile, exposed: string[]): EventVerdict[] {
    const reach = new Reach(source, this.functions.setting);
    return registrationsIn(source)
      .filter(({ event }) => !exposed.includes(event))
      .map((registration) => ({
        event: registration.event,
        place: placeOfEvent(registration),
        // `events` lists a handler that is too large as unknown, and says why.
        ...(unlessUnreadable(() => this.recalled(registration, reach)) ?? NOTHING_KNOWN),
      }));
  }

  private recalled(registration: Registration, reach: Reach): Verdict {
    const { project, functions } = this;
    const endpoint = withMiddleware(project, functions, registration);
    const [first, second] = endpoint.links;
    if (!first || !isResolved(functions, endpoint)) return NOTHING_KNOWN;
    const isRegistered = isRegisteredFor(weakestUser(project), endpoint, reach);
    const { source } = endpoint;
    let isLasting = true;
    const judge = (): Verdict => {
      const records = new Records(functions, this.tables, endpoint, weakestUser(project));
      const verdict = this.judge(records);
      isLasting = records.isSelfContained || !functions.hasReturnedToOpenFile;
      return verdict;
    };
    // A verdict with a finding names a line, so it holds only until a function moves to another line.
    const atTheseLines = (): Verdict =>
      source.recalled(`records ${linesOfFunctions(source)}`, first.node, judge, () => isLasting);
    const verdict = second
      ? judge()
      : source.recalled("records", first.node, atTheseLines, ({ open }) => isLasting && open.length === 0);
    return isRegistered ? verdict : { ...verdict, open: [] };
  }

  private judge(records: Records): Verdict {
    const { tables } = this;
    const open = records.open().filter(({ table }) => tables.hasOwner(table));
    const guarded = open.length > 0 ? NONE_GUARDED : records.guarded();
    const matters = open.length + guarded.reads.length + guarded.writes.length > 0;
    if (!matters || records.passes((source) => this.misusesIn(source))) return NOTHING_KNOWN;
    if (open.length > 0 && records.hasCheck() && records.passes((source) => this.ineffectiveGuardsIn(source)))
      return NOTHING_KNOWN;
    return { open: open.map((access) => ({ ...access, parents: tables.parentsOf(access.table) })), guarded };
  }

  /** What `await-access-check` reports. */
  private misusesIn(source: SourceFile): Node[] {
    if (this.project.config.rules["await-access-check"] === "off") return [];
    return findMisuses(source).map(({ node }) => node);
  }

  /** What `no-ineffective-guard` reports. */
  private ineffectiveGuardsIn(source: SourceFile): Node[] {
    if (this.project.config.rules["no-ineffective-guard"] === "off") return [];
    return findIneffectiveGuards(source).map(({ at }) => at);
  }
}
