import { REGISTRAR } from "../../conventions/care-sockets";
import { placeOf } from "../../syntax/locations";
import { spellings } from "../../values/strings";
import type { SourceFile } from "../../checks/source-file";
import { formatPattern } from "../../names/pattern";
import type { Project } from "../../project/project";
import { memoised, sortedUnique } from "../../workspace/collections";
import type { Place } from "../../workspace/place";
import type { Endpoint } from "../endpoint";

/** One event that a `createSocket` call registers. */
export interface Registration extends Endpoint {
  /** With `*` for what is not known. */
  event: string;
}

export function mayRegister(text: string | undefined): boolean {
  return text?.includes(REGISTRAR) ?? false;
}

/** The events that `text` registers, if each is written out at its `createSocket`. */
export function writtenEvents(text: string): string[] | undefined {
  const events = text
    .split(REGISTRAR)
    .slice(1)
    .map((rest) => /^\(\s*(["'])([\w:.-]+)\1\s*,/.exec(rest)?.[2]);
  return events.every((event) => event !== undefined) ? events : undefined;
}

export function registeringFiles(project: Project): string[] {
  return project.sources().filter((file) => mayRegister(project.tree.read(file)?.text));
}

export const registrationsIn = memoised((source: SourceFile): Registration[] => {
  const { flow, importer, outline } = source;
  return outline.callsNamed(REGISTRAR).flatMap((call) => {
    const [name, handler] = call.arguments;
    if (!name) return [];
    const events = sortedUnique(
      spellings(flow, flow.origins(name), importer).map(({ pattern }) => formatPattern(pattern)),
    );
    const links = handler ? [{ source, node: handler }] : [];
    return (events.length > 0 ? events : ["*"]).map((event) => ({
      framework: "socket.io",
      name: event,
      links,
      event,
      call,
      source,
    }));
  });
});

/** Where rules report an event: its `createSocket`, up to the end of its name. */
export function placeOfEvent({ source, call }: Registration): Place {
  return placeOf(source.file, call.callee, call.arguments[0] ?? call);
}
