import type { Project } from "../../project/project";
import type { ProjectFile } from "../../project/project-file";
import { isSaved } from "../../workspace/cache";
import { getOrCreate } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import type { Place } from "../../workspace/place";
import { serviceOf, type Service } from "../protection";
import { mayRegister, placeOfEvent, registeringFiles, registrationsIn, writtenEvents } from "./registrations";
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
  const { project, path, text } = file;
  if (!mayRegister(text)) return [];
  const offers = offersOf(project);
  if (writtenEvents(text)?.every((event) => !offerOf(project, offers, event).hidden)) return [];
  if (!isSaved(project.tree, path, text)) return findExposures(project, offers, file);
  const key =
    hash(text) + getOrCreate(digests, offers, () => hash(JSON.stringify([offers, middlewareFiles(project)])));
  return derivedFrom(project, `exposures_${hash(path)}`, key, (tracked) =>
    findExposures(tracked, offers, file),
  );
}

function findExposures(project: Project, offers: Offers, file: ProjectFile): Exposure[] {
  const source = file.source() ?? file.analyse();
  const functions = new Functions(project, source);
  return registrationsIn(source).flatMap((registration) => {
    const { event } = registration;
    const offer = offerOf(project, offers, event);
    const { hidden, offeredTo } = offer;
    const service = hidden && serviceOf(project, functions, registration);
    if (!service || !isExposed(offer, service, project.lookup().roles)) return [];
    return {
      event,
      place: placeOfEvent(registration),
      protection: service.protection,
      offeredTo,
      emit: { file: hidden.emit.file, line: hidden.emit.line },
    };
  });
}
