// Says whom an endpoint serves. It runs the chain for each role, and compares the outcome with that of a user who
// passes every check. `if (!isAdmin && note.userId !== me) throw` serves admins, and all others for their own notes.
import { outcomeOf, isServed, isTreatedDifferently, type Outcome } from "../simulation/outcome";
import { Reach } from "../simulation/reach";
import { FAILS_ALL, PASSES_ALL, sharedByAlike, type User } from "../simulation/user";
import { isWhollyUnknown } from "../values/strings";
import { rightsOf } from "../checks/references";
import type { Project } from "../project/project";
import { asUnreadable } from "../project/project-file";
import { accountsOf, asOwner, asStranger } from "../project/accounts";
import type { Functions } from "../project/functions";
import { isResolved } from "./handlers";
import type { Endpoint } from "./endpoint";

/** For an account with no role of its own, which asks for what belongs to somebody else. */
export type Protection = "guarded" | "partial" | "none" | "unknown";

export interface Service {
  protection: Protection;
  /** The roles for which the handler does its work, whoever owns what it works on. */
  servedTo: string[];
  /** The other roles for which it does its work on their own records. */
  servedOwnTo: string[];
  /** The roles that it certainly refuses, whatever they ask for. */
  refusedTo: string[];
}

const NOT_KNOWN: Service = { protection: "unknown", servedTo: [], servedOwnTo: [], refusedTo: [] };

export function serviceOf(project: Project, functions: Functions, endpoint: Endpoint): Service {
  if (!isResolved(functions, endpoint)) return NOT_KNOWN;
  const { source, links } = endpoint;
  const [only, other] = links;
  const judge = (): Service => serviceFrom(project, (user) => outcomeOf(endpoint, user, functions.setting));
  try {
    const service =
      only?.source === source && !other
        ? source.recalled("service", only.node, judge, () => !functions.hasReturnedToOpenFile)
        : judge();
    const reach = new Reach(source, functions.setting);
    return limitedTo(project, service, (user) => isRegisteredFor(user, endpoint, reach));
  } catch (error) {
    functions.unread.set(source.file, asUnreadable(error).message);
    return NOT_KNOWN;
  }
}

/** Whom a chain serves once it is called. */
export function serviceFrom(project: Project, run: (user: User) => Outcome): Service {
  const outcomeFor = sharedByAlike(run);
  const privileged = outcomeFor(PASSES_ALL);
  const serves = (user: User): boolean => isServed(outcomeFor(user), privileged);
  const weakest = outcomeFor(weakestUser(project));
  const isOpen = isServed(weakest, privileged);
  if (isOpen && weakest.unfollowed.length > 0) return NOT_KNOWN;
  const partly = isTreatedDifferently(weakest, privileged) ? "partial" : "none";
  const limited = accountsOf(project).filter(({ user }) => !serves(asStranger(user)));
  return {
    protection: isOpen ? partly : "guarded",
    servedTo: rolesWhere(project, (user) => serves(asStranger(user))),
    servedOwnTo: limited.filter(({ user }) => serves(asOwner(user))).map(({ role }) => role),
    refusedTo: limited
      .filter(({ user }) => serves(PASSES_ALL) && !serves(user) && !serves(asOwner(user)))
      .filter(({ user }) => outcomeFor(user).unfollowed.length === 0)
      .map(({ role }) => role),
  };
}

/** An account with no role of its own, which asks for what belongs to somebody else. */
export function weakestUser(project: Project): User {
  const account = accountsOf(project).find(({ role }) => role === project.baseRole());
  return account ? asStranger(account.user) : FAILS_ALL;
}

function rolesWhere(project: Project, test: (user: User) => boolean): string[] {
  return accountsOf(project).flatMap(({ role, user }) => (test(user) ? role : []));
}

function limitedTo(project: Project, service: Service, isAdmitted: (user: User) => boolean): Service {
  const admitted = rolesWhere(project, (user) => isAdmitted(asStranger(user)));
  const refused = rolesWhere(project, (user) => !isAdmitted(user));
  return {
    protection: isAdmitted(weakestUser(project)) ? service.protection : "guarded",
    servedTo: service.servedTo.filter((role) => admitted.includes(role)),
    servedOwnTo: service.servedOwnTo.filter((role) => admitted.includes(role)),
    refusedTo: project.lookup().roles.filter((role) => refused.includes(role) || service.refusedTo.includes(role)),
  };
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
