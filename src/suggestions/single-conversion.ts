// A suggestion edits one file, but a button and its handler must end up with one right. So the editor offers a
// conversion only where that cannot part them, and leaves the others to `fix`.
import { rightsOf } from "../checks/references";
import { registeringFiles, registrationsIn, type Registration } from "../endpoints/events/registrations";
import type { Gate } from "../frontend/links";
import { offerOf } from "../frontend/offer";
import { offersOf } from "../frontend/offers";
import { FRONTEND_FILE } from "../conventions/new-code";
import { formatPattern } from "../names/pattern";
import { Functions } from "../project/functions";
import type { ProjectFile } from "../project/project-file";
import type { Edit } from "../syntax/edit";
import { contains, type Node } from "../syntax/nodes";
import { buttonsOf, isSafeToShare, sharedRight } from "./buttons";
import type { Conversion } from "./conversion";
import { admitsJust, NewRights, rightFor, type NeededRight } from "./needed-right";

export function suggestedConversion(
  file: ProjectFile,
  { target, name, description, isAboutOther, to }: Conversion,
): { right: NeededRight; edit: Edit } | undefined {
  const { project } = file;
  if (FRONTEND_FILE.test(file.path) && hidesHandlerWithRight(file)) return undefined;
  const admins = [project.adminRole() ?? []].flat();
  const buttons = isAboutOther ? [] : adminButtonsFor(file, target);
  const shared = sharedRight(buttons);
  if (buttons.length > 0 && (shared === undefined || !isSafeToShare(project, shared))) return undefined;
  const right =
    shared === undefined
      ? new NewRights(project).claim(name, description, admins)
      : rightFor(project, shared, admins);
  return { right, edit: to(right.name) };
}

/** The buttons of the events whose handler holds `node`, if all of those are for admins alone. */
function adminButtonsFor({ project, source }: ProjectFile, node: Node): Gate[] {
  const own = source();
  const byEvent = (own ? registrationsIn(own) : [])
    .filter((registration) => isInHandler(registration, node))
    .map(({ event }) => {
      const offers = offersOf(project);
      const isForAdmins = offerOf(project, offers, event).offeredTo.join() === project.adminRole();
      return isForAdmins ? buttonsOf(project, offers, event) : [];
    });
  return byEvent.every((buttons) => buttons.length > 0) ? byEvent.flat() : [];
}

/** Whether an `isAdmin` in the file hides an event whose handler already checks a right that only admins hold. */
function hidesHandlerWithRight({ project, path }: ProjectFile): boolean {
  const events = offersOf(project)
    .emits.filter(({ gates }) =>
      gates.some(({ file, question }) => file === path && question.kind === "admin"),
    )
    .map(({ event }) => formatPattern(event));
  const checksRight = (registration: Registration): boolean =>
    registration.source.checkCalls
      .filter(({ call }) => isInHandler(registration, call))
      .flatMap((checkCall) => rightsOf(registration.source, checkCall))
      .some(({ pattern }) => pattern.length === 1 && admitsJust(project, formatPattern(pattern), []));
  return (events.length > 0 ? registeringFiles(project) : [])
    .filter((file) => events.some((event) => project.tree.read(file)?.text?.includes(event)))
    .flatMap((file) => new Functions(project).sourceOf(file) ?? [])
    .flatMap(registrationsIn)
    .some((registration) => events.includes(registration.event) && checksRight(registration));
}

function isInHandler({ source, call }: Registration, node: Node): boolean {
  const [, handler] = call.arguments;
  const fn = handler && source.flow.functionOf(handler);
  return fn !== undefined && contains(fn, node);
}
