import type { Project } from "../../project/project";
import type { ProjectFile } from "../../project/project-file";
import { isSaved } from "../../workspace/cache";
import { getOrCreate } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import type { Place } from "../../workspace/place";
import { serviceOf, type Service } from "../protection";
import { mayRegister, placeOfEvent, registrationsIn, writtenEvents } from "./registrations";
import { middlewareFiles } from "./middleware";
import { derivedFrom } from "../../project/derived";
import { offersOf, type Offers } from "../../frontend/offers";
import { Functions } from "../../project/functions";
import { offerOf, type Offer } from "../../frontend/offer";

/** An event that the frontend hides from some accounts, and that the backend serves to all. Plain JSON. */
export interface Exposure {
  event: string;
  /** The event's name in its `createSocket`. */
  place: Place;
  protection: Service["protection"];
  offeredTo: string[];
  emit: { file: string; line: number };
}

const digests = new WeakMap<Offers, string>();

export function isExposed({ hidden }: Offer, { protection, servedTo }: Service, roles: string[]): boolean {
  return hidden !== undefined && protection !== "guarded" && servedTo.length === roles.length;
}

/** Throws `Unreadable`, and a `UserError` where there is no catalogue. */
export function exposuresIn(file: ProjectFile): Exposure[] {
  const { project } = file;
  return gatedEventsIn(file).flatMap(({ event, place, service }) => {
    const offer = offerOf(project, offersOf(project), event);
    const { hidden, offeredTo } = offer;
    if (!hidden || !isExposed(offer, service, project.lookup().roles)) return [];
    const emit = { file: hidden.emit.file, line: hidden.emit.line };
    return { event, place, protection: service.protection, offeredTo, emit };
  });
}

/** An event that the frontend offers to some roles and not to all. Plain JSON. */
interface GatedEvent {
  event: string;
  place: Place;
  service: Service;
}

const gatedByFile = new WeakMap<ProjectFile, GatedEvent[]>();

/** Throws `Unreadable`, and a `UserError` where there is no catalogue. */
export function gatedEventsIn(file: ProjectFile): GatedEvent[] {
  const { project, path, text } = file;
  if (!mayRegister(text)) return [];
  return getOrCreate(gatedByFile, file, () => {
    const offers = offersOf(project);
    if (writtenEvents(text)?.every((event) => !isGated(project, offers, event))) return [];
    if (!isSaved(project.tree, path, text)) return findGated(project, offers, file);
    const digest = getOrCreate(digests, offers, () =>
      hash(JSON.stringify([offers, middlewareFiles(project)])),
    );
    return derivedFrom(project, `gated_${hash(path)}`, hash(text) + digest, (tracked) =>
      findGated(tracked, offers, file),
    );
  });
}

function isGated(project: Project, offers: Offers, event: string): boolean {
  const { length } = offerOf(project, offers, event).offeredTo;
  return length > 0 && length < project.lookup().roles.length;
}

function findGated(project: Project, offers: Offers, file: ProjectFile): GatedEvent[] {
  const source = file.source() ?? file.analyse();
  const functions = new Functions(project, source);
  return registrationsIn(source)
    .filter(({ event }) => isGated(project, offers, event))
    .map((registration) => ({
      event: registration.event,
      place: placeOfEvent(registration),
      service: serviceOf(project, functions, registration),
    }));
}
