import { isGetter } from "../checks/inference/check";
import { REFUSAL } from "../conventions/new-code";
import type { Exposure } from "../endpoints/events/exposure";
import { placeOfEvent, registrationsIn, type Registration } from "../endpoints/events/registrations";
import { offerOf } from "../frontend/offer";
import { offersOf } from "../frontend/offers";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import type { Edit } from "../syntax/edit";
import { enclosingClass, functionName } from "../syntax/names";
import { keyName, receiverOf } from "../syntax/nodes";
import { comparePlaces } from "../workspace/place";
import { buttonsOf, isLikelyMistake, isSafeToShare, rightOf } from "./buttons";
import { guardEdits } from "./guard-edits";
import { rightFor, type NeededRight, type NewRights } from "./needed-right";
import { ownHandler } from "./own-handler";
import { socketNaming, type Obstacle } from "./right-names";
import { quotedAt } from "./text";

export interface NewGuard {
  right: NeededRight;
  edits: Edit[];
}

/** The guard that serves just those who are offered the event of `exposure`. Throws `Unreadable`. */
export function guardFor(file: ProjectFile, exposure: Exposure, newRights: NewRights): NewGuard | Obstacle {
  const { project } = file;
  const [registration, other] = registrationsIn(file.source() ?? file.analyse()).filter(
    (candidate) => comparePlaces(placeOfEvent(candidate), exposure.place) === 0,
  );
  if (!registration || exposure.protection === "unknown") return { obstacle: "its handler was not followed" };
  if (other || registration.event.includes("*"))
    return { obstacle: "its createSocket registers other events too" };
  const unread = offersOf(project).unfollowed.find(({ file: path }) =>
    mayEmit(project, path, exposure.event),
  );
  if (unread)
    return {
      obstacle: `more roles may be offered it in ${unread.file}, which was not followed: ${unread.reason}`,
    };
  const check = checkAt(project, registration);
  if (check === undefined)
    return { obstacle: "no check of a right is known to be in scope at its createSocket" };

  const handler = ownHandler(file, registration);
  const right = rightToCheck(file, exposure, (handler && functionName(handler)) ?? exposure.event, newRights);
  if ("obstacle" in right) return right;
  const edits = guardEdits(
    registration,
    handler,
    (quote) =>
      `if (!(await this.${check}(${quote}${right.name}${quote}))) throw new Error(${quote}${REFUSAL}${quote})`,
  );
  return "obstacle" in edits ? edits : { right, edits };
}

/** Whether `file` names `event`, although no emit of it is known there. */
function mayEmit(project: Project, file: string, event: string): boolean {
  const text = project.tree.read(file)?.text;
  const isKnown = offerOf(project, offersOf(project), event).emits.some((emit) => emit.file === file);
  return !isKnown && (text === undefined || quotedAt(text, event).length > 0);
}

/** The method of `this` that checks a right. */
function checkAt({ config }: Project, { call }: Registration): string | undefined {
  const owner = receiverOf(call)?.type === "ThisExpression" ? enclosingClass(call) : undefined;
  const checks = config.checks
    .filter((seed) => seed.position === 0 && !isGetter(seed) && !seed.module && !seed.property)
    .filter(({ kind = "answers" }) => kind === "answers")
    .filter(
      ({ name }) => Boolean(owner?.superClass) || owner?.body.body.some((own) => keyName(own) === name),
    );
  return (checks.find(({ isAssumed }) => !isAssumed) ?? checks[0])?.name;
}

/** The right of the event's button, or else one of its own. */
function rightToCheck(
  file: ProjectFile,
  { event, offeredTo }: Exposure,
  method: string,
  newRights: NewRights,
): NeededRight | Obstacle {
  const { project } = file;
  const rights = new Set(buttonsOf(project, offersOf(project), event).map(rightOf));
  const [right] = rights.size === 1 ? rights : [];
  if (right !== undefined && isLikelyMistake(project, right))
    return {
      obstacle: `its button checks "${right}", which is likely a mistake, so it is not known whom to serve`,
    };
  if (right !== undefined && isSafeToShare(project, right)) return rightFor(project, right, offeredTo);
  const naming = socketNaming(file, method);
  return "obstacle" in naming
    ? naming
    : newRights.claim(naming.name, `access to ${naming.purpose}`, offeredTo);
}
