import { spellings } from "../../checks/flow/strings";
import { calleeName, type Call } from "../../checks/syntax/nodes";
import type { SourceFile } from "../../checks/usage/source-file";
import { formatPattern } from "../../names/pattern";
import type { Project } from "../../project/project";
import { compareText, sortedUnique } from "../../workspace/collections";
import type { Location } from "../types";
import { Functions } from "./functions";
import { guardsOf, REGISTRAR, type Guard } from "./guards";
import { handlersOf } from "./handlers";

export interface SocketEvent extends Location {
  event: string;
  /** Whether the handler was found. If not, nothing is known about its checks. */
  resolved: boolean;
  checks: Guard[];
  /** Checks that refuse nobody, since they are not awaited or their answer is dropped. */
  ineffective: Guard[];
}

export interface EventInventory {
  events: SocketEvent[];
  /** Files that may hold events or guards, and could not be read. */
  unread: { file: string; reason: string }[];
}

export function listEvents(project: Project): EventInventory {
  const functions = new Functions(project);
  const events = project.sources().flatMap((path) => {
    project.progress("Following events");
    const source =
      (project.tree.read(path)?.text?.includes(REGISTRAR) ?? true) ? functions.sourceOf(path) : undefined;
    return (source?.outline.calls ?? [])
      .filter((call) => calleeName(call) === REGISTRAR)
      .flatMap((call) => (source ? eventsAt(functions, source, call) : []));
  });
  const unread = [...functions.unread].map(([file, reason]) => ({ file, reason }));
  return { events, unread: unread.sort((a, b) => compareText(a.file, b.file)) };
}

function eventsAt(functions: Functions, source: SourceFile, call: Call): SocketEvent[] {
  const { flow, importer, file } = source;
  const [name, handlerValue] = call.arguments;
  if (!name) return [];
  const names = sortedUnique(
    spellings(flow, flow.origins(name), importer).map(({ pattern }) => formatPattern(pattern)),
  );
  const handlers = handlerValue && handlersOf(functions, source, handlerValue);
  const guards = guardsOf(functions, handlers ?? []);
  return (names.length > 0 ? names : ["*"]).map((event) => ({
    event,
    file,
    line: call.loc.start.line,
    resolved: handlers !== undefined,
    ...guards,
  }));
}
