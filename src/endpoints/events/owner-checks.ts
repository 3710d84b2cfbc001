import type { SourceFile } from "../../checks/source-file";
import { findMisuses } from "../../mistakes/await-access-check/misuses";
import { findIneffectiveGuards } from "../../mistakes/no-ineffective-guard/guards";
import { Reach } from "../../simulation/reach";
import { asUnreadable } from "../../syntax/failure";
import type { Node } from "../../syntax/nodes";
import { derivedFrom } from "../../project/derived";
import { Functions } from "../../project/functions";
import type { Project } from "../../project/project";
import { savedFile, type ProjectFile } from "../../project/project-file";
import { isSaved } from "../../workspace/cache";
import { getOrCreate } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import type { Place } from "../../workspace/place";
import { isResolved } from "../handlers";
import { isRegisteredFor, weakestUser } from "../protection";
import { Records, type GuardedTables, type OpenAccess } from "../records";
import { Tables } from "../tables";
import { exposuresIn } from "./exposure";
import { middlewareFiles, withMiddleware } from "./middleware";
import { mayRegister, placeOfEvent, registeringFiles, registrationsIn } from "./registrations";

/** An event by which any account reaches the records of others. Plain JSON. */
export interface MissingOwnerCheck {
  event: string;
  place: Place;
  access: OpenAccess;
  /** An event that guards the same kind of access to that table or to its parent. */
  example: string | undefined;
}

interface EventRecords {
  event: string;
  place: Place;
  open: (OpenAccess & { parents: string[] })[];
  guarded: GuardedTables;
}

interface Survey {
  key: string;
  files: Map<string, EventRecords[]>;
}

const surveys = new WeakMap<Project, Survey>();

/** Throws `Unreadable`, and a `UserError` where there is no catalogue. */
export function missingOwnerChecksIn(file: ProjectFile): MissingOwnerCheck[] {
  const { project, path, text } = file;
  if (!mayRegister(text) || Object.keys(project.lookup().catalogue.createdTables).length === 0) return [];
  const own = recordsIn(file);
  if (own.every(({ open }) => open.length === 0)) return [];
  const exposed =
    project.config.rules["no-unguarded-event"] === "off" ? [] : exposuresIn(file).map(({ event }) => event);
  const candidates = own.filter(({ event, open }) => open.length > 0 && !exposed.includes(event));
  if (candidates.length === 0) return [];
  const all = [
    ...own,
    ...registeringFiles(project).flatMap((other) => (other === path ? [] : savedRecordsIn(project, other))),
  ];

  return candidates.flatMap(({ event, place, open }) => {
    const findings = open.map(({ parents, ...access }) => {
      const kind = access.action === "reads" ? "reads" : "writes";
      const [example] = [access.table, ...parents].flatMap((table) =>
        all.filter(
          (other) => other.event !== event && other.guarded[kind].includes(table) && !other.open.length,
        ),
      );
      return { event, place, access, example: example?.event };
    });
    // An owner is often only an author. A table counts as private once some handler treats it so.
    return findings.find(({ access, example }) => access.action !== "reads" || example !== undefined) ?? [];
  });
}

function savedRecordsIn(project: Project, path: string): EventRecords[] {
  try {
    return recordsIn(savedFile(project, path));
  } catch (error) {
    asUnreadable(error);
    return [];
  }
}

function recordsIn(file: ProjectFile): EventRecords[] {
  const { project, path, text } = file;
  if (!isSaved(project.tree, path, text)) return findRecords(project, file);
  const { key, files } = getOrCreate(surveys, project, () => {
    const { createdTables, foreignKeys } = project.lookup().catalogue;
    return {
      key: hash(JSON.stringify([createdTables, foreignKeys, middlewareFiles(project)])),
      files: new Map(),
    };
  });
  return getOrCreate(files, path, () =>
    derivedFrom(project, `records_${hash(path)}`, hash(text) + key, (tracked) => findRecords(tracked, file)),
  );
}

function findRecords(project: Project, file: ProjectFile): EventRecords[] {
  const source = file.source() ?? file.analyse();
  const functions = new Functions(project, source);
  const tables = new Tables(project, functions);
  const stranger = weakestUser(project);
  const reach = new Reach(source, functions.setting);
  const mistakes = new Map<SourceFile, Node[]>();
  const isPrivate = ({ action, table }: OpenAccess): boolean =>
    tables.hasOwner(table) === true && (action !== "reads" || !tables.isPublic(table));

  return registrationsIn(source).flatMap((registration) => {
    const endpoint = withMiddleware(project, functions, registration);
    const [first, second] = endpoint.links;
    if (!first || !isResolved(functions, endpoint)) return [];
    const isRegistered = isRegisteredFor(stranger, endpoint, reach);
    const find = (): Pick<EventRecords, "open" | "guarded"> => {
      const records = new Records(functions, tables, endpoint, stranger);
      const open = isRegistered ? records.open().filter(isPrivate) : [];
      const guarded = records.guarded();
      const isReported =
        open.length + guarded.reads.length + guarded.writes.length > 0 &&
        records.passes((home) => getOrCreate(mistakes, home, () => reportedIn(project, home)));
      if (isReported) return { open: [], guarded: { reads: [], writes: [] } };
      return {
        open: open.map((access) => ({ ...access, parents: tables.parentsOf(access.table) })),
        guarded,
      };
    };
    try {
      const isLasting = ({ open }: Pick<EventRecords, "open">): boolean =>
        open.length === 0 && !functions.hasReturnedToOpenFile;
      const found =
        second || !isRegistered ? find() : source.recalled("records", first.node, find, isLasting);
      return { event: registration.event, place: placeOfEvent(registration), ...found };
    } catch (error) {
      // `events` lists such a handler as unknown, and says why.
      asUnreadable(error);
      return [];
    }
  });
}

/** The guards in `source` that other rules report as having no effect. */
function reportedIn({ config: { rules } }: Project, source: SourceFile): Node[] {
  return [
    ...(rules["await-access-check"] === "off" ? [] : findMisuses(source).map(({ node }) => node)),
    ...(rules["no-ineffective-guard"] === "off" ? [] : findIneffectiveGuards(source).map(({ at }) => at)),
  ];
}
