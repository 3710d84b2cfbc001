// Gives a button and the handler of its event one right, so that a later grant opens both.
//
// A gate does not say which `isAdmin` it came from. So the frontend is first converted on trial, each place to a right
// of its own. The buttons of each event then name their places, and join the checks in its handler.
import type { Location } from "../audit/types";
import { FRONTEND_FILE } from "../conventions/new-code";
import { listEvents, type SocketEvent } from "../endpoints/events/inventory";
import { offerOf } from "../frontend/offer";
import { offersOf, type Offers } from "../frontend/offers";
import type { Project } from "../project/project";
import { buttonsOf, isSafeToShare, rightOf } from "../suggestions/buttons";
import type { Conversion } from "../suggestions/conversion";
import { adminsOf, admitsJust, type NeededRight } from "../suggestions/needed-right";
import { lineOf } from "../syntax/locations";
import { groupBy, uniqueBy } from "../workspace/collections";
import { editedFile, preview } from "./changes";

type Site = Conversion & { place: Location; right: NeededRight };

/** For the right of each of `sites` that should give way to another, that other. */
export function sharedRights(project: Project, sites: Site[]): Map<string, string> {
  const admins = adminsOf(project);
  const events = sites.length > 0 ? listEvents(project).events : [];
  if (events.length === 0) return new Map();
  const offers = offersOnTrial(project, sites);
  const isNew = (name: string): boolean => sites.some(({ right }) => right.name === name);
  const mayBeShared = (name: string): boolean =>
    isNew(name) || (admitsJust(project, name, admins) && isSafeToShare(project, name));
  const buttonRights = ({ event, offeredTo }: SocketEvent): string[] =>
    offeredTo.join() === admins.join()
      ? buttonsOf(project, offers, event).flatMap((gate) => rightOf(gate) ?? [])
      : [];

  /** Only buttons for admins offer the event. A helper that also decides for other events stays apart. */
  const wholeGroup = (event: SocketEvent): string[] => {
    const asked = sites.filter(
      (site) =>
        asks(event, site) && events.every((other) => !asks(other, site) || buttonRights(other).length > 0),
    );
    const [check, other] = event.checks;
    const isGuard = event.protection === "guarded" && (!other || check?.via.length === 0);
    const checked = isGuard && check?.right !== undefined ? [check.right] : [];
    return [...buttonRights(event), ...checked, ...asked.map(({ right }) => right.name)].filter(mayBeShared);
  };
  /** Others are offered the event too, and the handler itself does more for the admins' button. */
  const branchGroup = (event: SocketEvent): string[] => {
    const inHandler = { ...event, checks: event.checks.filter(({ via }) => via.length === 0) };
    const asked = sites.filter(
      (site) => asks(inHandler, site) && events.filter((other) => asks(other, site)).length === 1,
    );
    const buttons = offerOf(project, offers, event.event).emits.flatMap(
      ({ gates }) => gates.map(rightOf).findLast((name) => name !== undefined && isNew(name)) ?? [],
    );
    return asked.length > 0 && new Set(buttons).size === 1
      ? [...buttons, ...asked.map(({ right }) => right.name)]
      : [];
  };

  const groups = events
    .map((event) => (buttonRights(event).length > 0 ? wholeGroup : branchGroup)(event))
    .reduce(joined, []);
  return new Map(
    groups.flatMap((names) => {
      const winner = names.find((name) => !isNew(name)) ?? names[0] ?? "";
      return names.map((name) => [name, winner] as const);
    }),
  );
}

function asks({ checks }: SocketEvent, { place, target, isAboutOther }: Site): boolean {
  return (
    !isAboutOther &&
    checks.some(({ file, line, right }) => !right && file === place.file && line === lineOf(target))
  );
}

/** The offers once the `sites` in files with a button for admins check their rights. */
function offersOnTrial(project: Project, sites: Site[]): Offers {
  const offers = offersOf(project);
  const hasAdminGate = offers.emits.some(({ gates }) =>
    gates.some(({ question }) => question.kind === "admin"),
  );
  const inFrontend = uniqueBy(sites, ({ target }) => target).filter(({ place }) =>
    FRONTEND_FILE.test(place.file),
  );
  if (!hasAdminGate || inFrontend.length === 0) return offers;
  const changes = [...groupBy(inFrontend, ({ place }) => place.file)].map(([file, inFile]) =>
    editedFile(
      project,
      file,
      inFile.map((site) => site.to(site.right.name)),
    ),
  );
  return offersOf(preview(project, changes));
}

/** `groups`, where all that have one of `names` become one. */
function joined(groups: string[][], names: string[]): string[][] {
  const touched = groups.filter((group) => names.some((name) => group.includes(name)));
  return [...groups.filter((group) => !touched.includes(group)), [...new Set([...touched.flat(), ...names])]];
}
