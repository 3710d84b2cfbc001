import { posix } from "node:path";
import { listEvents } from "../../endpoints/events/inventory";
import { listRoutes } from "../../endpoints/routes/inventory";
import type { Project } from "../../project/project";
import { uniqueBy } from "../../workspace/collections";
import type { Note } from "../../workspace/sources";
import {
  accessOf,
  compareAccess,
  compareEffectiveGrants,
  type AccessChange,
  type Change,
  type GrantEntry,
} from "../access";
import { audit } from "../audit";
import { deploymentOf, type Deployment } from "./deployment";
import { compareEventAccess, type EventAccess } from "./event-access";
import { factsOf } from "./facts";
import { renamings } from "./renamings";
import { compareRoutes, type RouteDifference } from "./routes";
import { missingChecks } from "../notes";
import { compareEvents, type EventDifference } from "./events";
import { shapeOf, type FileShape } from "../identity/file-shape";
import { codeOf, match } from "../identity/matching";
import type { Finding } from "../types";

export interface Difference extends AccessChange, EventDifference {
  /** Whether both catalogues are. */
  complete: boolean;
  /** What the head's audit notes and the base's does not, and that no check is known. */
  notes: Note[];
  baseRole: string | null;
  /** What accounts of each role gain and lose, counting the admin role and the base role. */
  effectiveGrants: Change<GrantEntry>;
  /** The events that accounts of each role gain and lose. */
  eventAccess: Change<EventAccess>;
  routes: RouteDifference;
  /** Migrations of the base whose change, or deletion, changes the catalogue. */
  editedMigrations: string[];
  deployment: Deployment;
  findings: Change<Finding>;
}

/** `tip` is what has been deployed, where that is not `base`. */
export function difference(base: Project, head: Project, tip = base): Difference {
  const [before, after] = [audit(base), audit(head)];
  const noted = new Set(before.notes.map(({ file, message }) => `${file} ${message}`));
  const newNotes = after.notes.filter(({ file, message }) => !noted.has(`${file} ${message}`));
  return {
    complete: before.complete && after.complete,
    notes: uniqueBy([...newNotes, ...missingChecks(head)], (note) => JSON.stringify(note)),
    ...compareAccess(accessOf(base.lookup().catalogue), accessOf(head.lookup().catalogue)),
    baseRole: after.baseRole,
    effectiveGrants: compareEffectiveGrants(before, after),
    ...compareEvents(listEvents(base).events, listEvents(head).events),
    eventAccess: compareEventAccess(base, head),
    routes: compareRoutes(listRoutes(base).routes, listRoutes(head).routes),
    editedMigrations: editedMigrations(base, head),
    deployment: deploymentOf(base, head, tip),
    findings: compareFindings(base, before.findings, head, after.findings),
  };
}

function compareFindings(base: Project, before: Finding[], head: Project, after: Finding[]): Change<Finding> {
  const shapeIn = (file: string): FileShape | undefined => {
    const shape = shapeOf(base, file);
    return typeof shape === "object" ? shape : undefined;
  };
  const { added, gone } = match(head, after, {
    known: before.map((finding) => ({ ...finding, count: 1, code: [codeOf(finding)], finding })),
    holderOf: ({ file, holder }) => shapeIn(file)?.holders.get(holder),
    namesIn: (file) => shapeIn(file)?.names,
  });
  return { added, removed: [...gone.keys()].map(({ finding }) => finding) };
}

/** Replays the base with its migrations as the head has them. If the catalogue changes, it tries each edit alone. */
function editedMigrations(base: Project, head: Project): string[] {
  const inHead = new Map(
    head.lookup().catalogue.migrations.map((entry) => [posix.basename(entry.file), entry]),
  );
  const renamed = new Set(renamings(base, head).map(({ from }) => from));
  const touched = base
    .lookup()
    .catalogue.migrations.filter(({ file }) => !renamed.has(file))
    .map(({ file, uses }) => {
      // In another folder it is still the same migration, and its helpers may have moved with it.
      const { file: now = file, uses: usesNow = [] } = inHead.get(posix.basename(file)) ?? {};
      const helpers = [...uses.filter((helper) => now === file || head.tree.read(helper)), ...usesNow];
      const contents = [
        [file, head.tree.read(now)] as const,
        ...helpers.map((helper) => [helper, head.tree.read(helper)] as const),
      ];
      return {
        file,
        changes: contents.filter(([path, content]) => base.tree.read(path)?.hash !== content?.hash),
      };
    })
    .filter(({ changes }) => changes.length > 0);
  const matters = (edits: typeof touched): boolean =>
    stateOf(base.with(new Map(edits.flatMap(({ changes }) => changes)))) !== stateOf(base);
  if (touched.length === 0 || !matters(touched)) return [];
  const decisive = touched.length === 1 ? touched : touched.filter((edit) => matters([edit]));
  return (decisive.length > 0 ? decisive : touched).map(({ file }) => file);
}

function stateOf(project: Project): string | undefined {
  const catalogue = project.lookupIfAny()?.catalogue;
  return catalogue && JSON.stringify([factsOf(catalogue), catalogue.gaps.length]);
}
