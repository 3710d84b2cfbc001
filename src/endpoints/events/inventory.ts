import type { SourceFile } from "../../checks/source-file";
import { REGISTRAR } from "../../conventions/care-sockets";
import { formatPattern, matchesGlob } from "../../names/pattern";
import type { Project } from "../../project/project";
import { lineOf } from "../../syntax/locations";
import { spellings } from "../../values/strings";
import { uniqueBy } from "../../workspace/collections";
import { textIn } from "../../workspace/tree";
import { guardsOf, type Guard } from "../guards";
import { isResolved } from "../handlers";
import { serviceOf, type Service } from "../protection";
import { registeringFiles, registrationsIn, type Registration } from "./registrations";
import { derivedFrom } from "../../project/derived";
import { withMiddleware } from "./middleware";
import { isExposed } from "./exposure";
import type { Unfollowed } from "../../frontend/modules";
import { offersOf } from "../../frontend/offers";
import { Functions } from "../../project/functions";
import { offerOf } from "../../frontend/offer";

interface Location {
  file: string;
  line: number;
}

export interface SocketEvent extends Location, Service {
  event: string;
  /** Whether the handler was found. If not, nothing is known about its checks. */
  resolved: boolean;
  checks: Guard[];
  /** Checks that refuse nobody, since they are not awaited or their answer is dropped. */
  ineffective: Guard[];
  offeredTo: string[];
  emits: Location[];
  /** It is hidden from some accounts, and served to all. */
  exposed: boolean;
}

/** Plain JSON. */
export interface EventInventory {
  events: SocketEvent[];
  /** The first emit of each event that has no handler. */
  unhandled: (Location & { event: string })[];
  /** Files that may hold events or guards, and could not be read. */
  unread: { file: string; reason: string }[];
  unfollowed: Unfollowed[];
  roles: string[];
  complete: boolean;
  /** Why the catalogue is incomplete. */
  gaps: Unfollowed[];
}

export function listEvents(project: Project): EventInventory {
  return derivedFrom(project, "events", project.digest(), takeInventory);
}

/** Where the frontend could not be followed, if the project has events that it could offer. */
export function unfollowedFrontend(project: Project): Unfollowed[] {
  const [file] = registeringFiles(project);
  if (file === undefined) return [];
  const { emits, unfollowed } = offersOf(project);
  return emits.length > 0
    ? unfollowed
    : [{ file, line: 1, reason: "no frontend that emits on the socket was found" }];
}

function takeInventory(project: Project): EventInventory {
  const { roles, isComplete, catalogue } = project.lookup();
  const functions = new Functions(project);
  const events = project.sources().flatMap((path) => {
    project.progress("Following events");
    const source =
      (project.tree.read(path)?.text?.includes(REGISTRAR) ?? true) ? functions.sourceOf(path) : undefined;
    return source
      ? registrationsIn(source).map((registration) => describe(project, functions, registration))
      : [];
  });
  const unhandled = events.length > 0 ? unhandledEmits(project, functions, events) : [];
  return {
    events,
    unhandled,
    unread: functions.unreadFiles(),
    unfollowed: unfollowedFrontend(project),
    roles,
    complete: isComplete,
    gaps: catalogue.gaps.map(({ place: { file, line }, reason }) => ({ file, line, reason })),
  };
}

function describe(project: Project, functions: Functions, registration: Registration): SocketEvent {
  const { event, source, call } = registration;
  const service = serviceOf(project, functions, registration);
  const offer = offerOf(project, offersOf(project), event);
  return {
    event,
    file: source.file,
    line: lineOf(call),
    resolved: isResolved(functions, registration),
    ...guardsOf(functions, withMiddleware(project, functions, registration)),
    ...service,
    offeredTo: offer.offeredTo,
    emits: offer.emits.map(({ file, line }) => ({ file, line })),
    exposed: isExposed(offer, service, project.lookup().roles),
  };
}

function unhandledEmits(
  project: Project,
  functions: Functions,
  events: SocketEvent[],
): EventInventory["unhandled"] {
  const sides = new Set(events.map(({ file }) => file.split("/", 1)[0]));
  const backend = project.sources().filter((file) => sides.has(file.split("/", 1)[0]));
  const unhandled = offersOf(project)
    .emits.filter(({ event, isGuess }) => event.length === 1 && !isGuess)
    .map(({ event, file, line }) => ({ event: formatPattern(event), file, line }))
    .filter(({ event }) => !events.some((handled) => matchesGlob(handled.event, event)));
  return uniqueBy(unhandled, ({ event }) => event).filter(({ event }) =>
    backend.every(
      (file) => !textIn(project.tree, file).includes(event) || !mayListen(functions.sourceOf(file), event),
    ),
  );
}

/** Whether a file has `socket.on(event, …)`, or cannot be read. */
function mayListen(source: SourceFile | undefined, event: string): boolean {
  if (!source) return true;
  const { flow, importer, outline } = source;
  return outline
    .callsNamed("on", "once")
    .flatMap(({ arguments: [name] }) => (name ? spellings(flow, flow.origins(name), importer) : []))
    .some(({ pattern }) => formatPattern(pattern) === event);
}
