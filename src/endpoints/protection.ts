// Says whom an endpoint serves. It runs the chain for each role, and compares the outcome with that of a user who
// passes every check. `if (!isAdmin && note.userId !== me) throw` serves admins, and all others for their own notes.
import { outcomeOf, isServed, isTreatedDifferently, type Outcome } from "../simulation/outcome";
import { Reach } from "../simulation/reach";
import { FAILS_ALL, ownedFieldsOf, PASSES_ALL, sharedByAlike, type User } from "../simulation/user";
import type { Asked, Unfollowed } from "../simulation/walk";
import { isWhollyUnknown } from "../values/strings";
import { rightsOf } from "../checks/references";
import type { Project } from "../project/project";
import { asUnreadable } from "../syntax/failure";
import { accountsOf, asOwner, asStranger } from "../project/accounts";
import type { Functions } from "../project/functions";
import { withMiddleware } from "./events/middleware";
import { Records } from "./records";
import { Tables } from "./tables";
import { isResolved, settingOf } from "./handlers";
import type { Endpoint } from "./endpoint";

/** For an account with no role of its own, which asks for what belongs to somebody else. */
export const PROTECTIONS = ["guarded", "partial", "none", "unknown"] as const;
export type Protection = (typeof PROTECTIONS)[number];

/**
 * What a role gets. `full` and `partial` hold for anybody's records, but with `partial` a check withholds something.
 * With `own`, the role is served for its own records only. With `refused`, it is not served whatever it asks for.
 */
export type Access = "full" | "partial" | "own" | "refused" | "unknown";

export interface Service {
  protection: Protection;
  /** The roles for which the handler does its work, whoever owns what it works on. */
  servedTo: string[];
  access: Record<string, Access>;
  /** Where the protection is `unknown` since some code was not followed. */
  unfollowed?: Unfollowed;
}

export function serviceOf(project: Project, functions: Functions, registered: Endpoint): Service {
  const endpoint = withMiddleware(project, functions, registered);
  if (!isResolved(functions, endpoint)) return unknownService(project);
  const { source, links } = endpoint;
  const [only, other] = links;
  const run = (user: User): Outcome => outcomeOf(endpoint, user, settingOf(functions));
  const reachesOthers = (user: User): boolean =>
    new Records(functions, new Tables(project, functions), endpoint, user).open().length > 0;
  const judge = (): Service => serviceFrom(project, run, reachesOthers);
  try {
    const service =
      only?.source === source && !other
        ? source.recalled(
            "service",
            only.node,
            judge,
            ({ unfollowed }) => !unfollowed && !functions.hasReturnedToOpenFile,
          )
        : judge();
    const reach = new Reach(source, functions.setting);
    const admits = (user: User): boolean => isRegisteredFor(user, endpoint, reach);
    if (service.protection === "unknown" && admits(weakestUser(project))) return service;
    return serviceWith(
      project,
      admits(weakestUser(project)) ? service.protection : "guarded",
      (user, role) => {
        if (admits(asStranger(user))) return service.access[role] ?? "unknown";
        return admits(user) ? "unknown" : "refused";
      },
    );
  } catch (error) {
    functions.unread.set(source.file, asUnreadable(error).message);
    return unknownService(project);
  }
}

/**
 * Whom a chain serves once it is called. Anybody passes `data.userId === this.userId` by sending their own id, so
 * behind such a check, `reachesOthers` must say whether another field then picks the record.
 */
export function serviceFrom(
  project: Project,
  run: (user: User) => Outcome,
  reachesOthers: (user: User) => boolean = () => false,
): Service {
  const outcomeFor = sharedByAlike(run);
  const privileged = outcomeFor(PASSES_ALL);
  const serves = (user: User): boolean => isServed(outcomeFor(user), privileged);
  const canClaim = sharedByAlike((user) => outcomeFor(user).asked.some(isClaim) && reachesOthers(user));
  const accessOf = (user: User): Access => {
    const outcome = outcomeFor(asStranger(user));
    if (isServed(outcome, privileged)) return isTreatedDifferently(outcome, privileged) ? "partial" : "full";
    if (serves(asOwner(user))) return canClaim(asStranger(user)) ? "partial" : "own";
    return serves(user) || !serves(PASSES_ALL) || outcomeFor(user).unfollowed.length > 0
      ? "unknown"
      : "refused";
  };
  const weakest = weakestUser(project);
  const access = accessOf(weakest);
  if (access !== "full" && access !== "partial") return serviceWith(project, "guarded", accessOf);
  const outcome = outcomeFor(weakest);
  const [unfollowed] = [...outcome.unfollowed, ...(access === "partial" ? outcome.ownerTests : [])];
  if (unfollowed) return { ...unknownService(project), unfollowed };
  return serviceWith(project, access === "full" ? "none" : "partial", accessOf);
}

function isClaim({ question }: Asked): boolean {
  return ownedFieldsOf(question).length > 0;
}

export function unknownService(project: Project): Service {
  return serviceWith(project, "unknown", () => "unknown");
}

function serviceWith(
  project: Project,
  protection: Protection,
  accessOf: (user: User, role: string) => Access,
): Service {
  const entries = accountsOf(project).map(({ role, user }) => [role, accessOf(user, role)] as const);
  return {
    protection,
    servedTo: entries.flatMap(([role, access]) => (access === "full" || access === "partial" ? role : [])),
    access: Object.fromEntries(entries),
  };
}

/** An account with no role of its own, which asks for what belongs to somebody else. */
export function weakestUser(project: Project): User {
  const account = accountsOf(project).find(({ role }) => role === project.baseRole());
  return account ? asStranger(account.user) : FAILS_ALL;
}

/** The registration itself may stand behind a check, or name a right for the base class to check. */
export function isRegisteredFor(user: User, { source, call }: Endpoint, reach: Reach): boolean {
  const reaches = (visitor: User): boolean => reach.to(call, visitor).isOpen;
  const asCheck = source.checkCalls.find((candidate) => candidate.call === call);
  const patterns = (asCheck ? rightsOf(source, asCheck) : [])
    .map(({ pattern }) => pattern)
    .filter((pattern) => !isWhollyUnknown(pattern));
  return (
    (patterns.length === 0 || user({ kind: "right", patterns }) !== false) &&
    (reaches(user) || !reaches(PASSES_ALL))
  );
}
