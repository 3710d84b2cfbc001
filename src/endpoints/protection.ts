import { outcomeOf, isServed, isTreatedDifferently } from "../simulation/outcome";
import { Reach } from "../simulation/reach";
import { FAILS_ALL, PASSES_ALL, sharedByAlike, type User } from "../simulation/user";
import { isWhollyUnknown } from "../values/strings";
import { rightsOf } from "../checks/references";
import type { Project } from "../project/project";
import { asUnreadable } from "../project/project-file";
import { accountsOf, asStranger } from "../project/accounts";
import type { Functions } from "../project/functions";
import { handlersOf } from "./handlers";
import type { Registration } from "./events/registrations";

/** For an account with no role of its own, which asks for what belongs to somebody else. */
export type Protection = "guarded" | "partial" | "none" | "unknown";

export interface Service {
  protection: Protection;
  /** The roles for which the handler does its work, whoever owns what it works on. */
  servedTo: string[];
}

const NOT_KNOWN: Service = { protection: "unknown", servedTo: [] };

/** What a handler does once it is called. */
interface Conduct {
  servedTo: string[];
  servesWeakest: boolean;
  treatsWeakestDifferently: boolean;
}

export function serviceOf(project: Project, functions: Functions, registration: Registration): Service {
  const { source, call } = registration;
  const [, handler] = call.arguments;
  if (!handler || !handlersOf(functions, source, handler)) return NOT_KNOWN;
  const accounts = accountsOf(project).map(({ role, user }) => ({ role, user: asStranger(user) }));
  const weakest = accounts.find(({ role }) => role === project.baseRole())?.user ?? FAILS_ALL;
  const observe = (): Conduct => {
    const outcomeFor = sharedByAlike((user) => outcomeOf(source, handler, user, functions.setting));
    const privileged = outcomeFor(PASSES_ALL);
    return {
      servedTo: accounts.filter(({ user }) => isServed(outcomeFor(user), privileged)).map(({ role }) => role),
      servesWeakest: isServed(outcomeFor(weakest), privileged),
      treatsWeakestDifferently: isTreatedDifferently(outcomeFor(weakest), privileged),
    };
  };
  try {
    const conduct = source.recalled("conduct", handler, observe, () => !functions.hasReturnedToOpenFile);
    const reach = new Reach(source, functions.setting);
    const isRegistered = (user: User): boolean => isRegisteredFor(user, registration, reach);
    const partly = conduct.treatsWeakestDifferently ? "partial" : "none";
    return {
      protection: conduct.servesWeakest && isRegistered(weakest) ? partly : "guarded",
      servedTo: accounts
        .filter(({ role, user }) => conduct.servedTo.includes(role) && isRegistered(user))
        .map(({ role }) => role),
    };
  } catch (error) {
    functions.unread.set(source.file, asUnreadable(error).message);
    return NOT_KNOWN;
  }
}

/** The registration itself may stand behind a check, or name a right for the base class to check. */
function isRegisteredFor(user: User, { source, call }: Registration, reach: Reach): boolean {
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
