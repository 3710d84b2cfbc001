// A suggestion edits one file, but a button and its handler must end up with one right. So the editor offers a
// conversion only where that cannot part them, and leaves the others to `fix`.
import { rightsOf } from "../checks/references";
import { FRONTEND_FILE } from "../conventions/new-code";
import { registeringFiles, registrationsIn, type Registration } from "../endpoints/events/registrations";
import { offerOf } from "../frontend/offer";
import { offersOf } from "../frontend/offers";
import { findAdminDecisions } from "../mistakes/prefer-has-access/admin-decisions";
import { formatPattern } from "../names/pattern";
import { Functions } from "../project/functions";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import type { Edit } from "../syntax/edit";
import { lineOf } from "../syntax/locations";
import { contains, type Node } from "../syntax/nodes";
import { buttonsOf, isSafeToShare, rightOf } from "./buttons";
import type { Conversion } from "./conversion";
import { adminsOf, admitsJust, NewRights, rightFor, type NeededRight } from "./needed-right";

export function suggestedConversion(
  file: ProjectFile,
  conversion: Conversion,
): { right: NeededRight; edit: Edit } | undefined {
  const { project } = file;
  const { name, description, to } = conversion;
  const partners = FRONTEND_FILE.test(file.path)
    ? rightsOfHandlers(file, conversion)
    : rightsOfButtons(file, conversion);
  const [shared, ...others] = new Set(partners);
  if (partners.length > 0 && (shared === undefined || others.length > 0 || !isSafeToShare(project, shared)))
    return undefined;
  const right =
    shared === undefined
      ? new NewRights(project).claim(name, description, adminsOf(project))
      : rightFor(project, shared, adminsOf(project));
  return { right, edit: to(right.name) };
}

/** For a check in a handler that only admins are offered: the right of each button, if it has one. */
function rightsOfButtons(
  { project, source }: ProjectFile,
  { target, isAboutOther }: Conversion,
): (string | undefined)[] {
  const own = isAboutOther ? undefined : source();
  const byEvent = (own ? registrationsIn(own) : [])
    .filter((registration) => isInHandler(registration, target))
    .map(({ event }) => {
      const offers = offersOf(project);
      const isForAdmins = offerOf(project, offers, event).offeredTo.join() === project.adminRole();
      return isForAdmins ? buttonsOf(project, offers, event) : [];
    });
  return byEvent.every((buttons) => buttons.length > 0) ? byEvent.flat().map(rightOf) : [];
}

/**
 * For a check in the frontend: the rights for admins alone that are checked by the handlers behind it. A gate gives
 * only its line in the saved file. Where that does not tell which check hides such a handler, the right is not known.
 */
function rightsOfHandlers(
  { project, path, text, source }: ProjectFile,
  { target }: Conversion,
): (string | undefined)[] {
  const hidden = offersOf(project).emits.flatMap(({ event, gates }) =>
    gates
      .filter(({ file, question }) => file === path && question.kind === "admin")
      .flatMap(({ line }) => adminRightsIn(project, formatPattern(event)).map((right) => ({ line, right }))),
  );
  const analysed = source();
  const decisions = analysed ? findAdminDecisions(analysed) : [];
  const isOneCheck = (line: number): boolean =>
    decisions.filter(({ node }) => lineOf(node) === line).length === 1;
  const isSaved = project.tree.read(path)?.text === text;
  return hidden.flatMap(({ line, right }) => {
    if (!isSaved || !isOneCheck(line)) return [undefined];
    return line === lineOf(target) ? [right] : [];
  });
}

/** The rights that only admins hold, and that a handler of `event` checks. */
function adminRightsIn(project: Project, event: string): string[] {
  const rightsIn = (registration: Registration): string[] =>
    registration.source.checkCalls
      .filter(({ call }) => isInHandler(registration, call))
      .flatMap((checkCall) => rightsOf(registration.source, checkCall))
      .flatMap(({ pattern }) => (pattern.length === 1 ? formatPattern(pattern) : []));
  return registeringFiles(project)
    .filter((file) => project.tree.read(file)?.text?.includes(event))
    .flatMap((file) => new Functions(project).sourceOf(file) ?? [])
    .flatMap(registrationsIn)
    .filter((registration) => registration.event === event)
    .flatMap(rightsIn)
    .filter((right) => admitsJust(project, right, []));
}

function isInHandler({ source, call }: Registration, node: Node): boolean {
  const [, handler] = call.arguments;
  const fn = handler && source.flow.functionOf(handler);
  return fn !== undefined && contains(fn, node);
}
