import { fateOf, isServed, isTreatedDifferently, type Fate } from "../../checks/control/fate";
import { Reach } from "../../checks/control/reach";
import { FAILS_ALL, PASSES_ALL, type Question, type User } from "../../checks/control/user";
import { isWhollyUnknown } from "../../checks/flow/strings";
import { rightsOf } from "../../checks/usage/references";
import type { Project } from "../../project/project";
import { asUnreadable } from "../../project/project-file";
import { accountsOf, asStranger } from "../accounts";
import type { Functions } from "../functions";
import { handlersOf } from "./handlers";
import type { Registration } from "./registrations";

/** For an account with no role of its own, which asks for what belongs to somebody else. */
export type Protection = "guarded" | "partial" | "none" | "unknown";

export interface Service {
  protection: Protection;
  /** The roles for which the handler does its work, whoever owns what it works on. */
  servedTo: string[];
}

const NOT_KNOWN: Service = { protection: "unknown", servedTo: [] };

export function serviceOf(project: Project, functions: Functions, registration: Registration): Service {
  const { source, call } = registration;
  const [, handler] = call.arguments;
  if (!handler || !handlersOf(functions, source, handler)) return NOT_KNOWN;
  const fateFor = sharingFates((user) => fateOf(source, handler, user, functions.setting));
  try {
    const privileged = fateFor(PASSES_ALL);
    const serves = (user: User): boolean =>
      isRegisteredFor(user, registration, functions) && isServed(fateFor(user), privileged);
    const accounts = accountsOf(project).map(({ role, user }) => ({ role, user: asStranger(user) }));
    const weakest = accounts.find(({ role }) => role === project.baseRole())?.user ?? FAILS_ALL;
    const partly = isTreatedDifferently(fateFor(weakest), privileged) ? "partial" : "none";
    return {
      protection: serves(weakest) ? partly : "guarded",
      servedTo: accounts.filter(({ user }) => serves(user)).map(({ role }) => role),
    };
  } catch (error) {
    functions.unread.set(source.file, asUnreadable(error).message);
    return NOT_KNOWN;
  }
}

/** Users who answer alike share one walk. */
function sharingFates(walk: (user: User) => Fate): (user: User) => Fate {
  const known: { answers: [Question, boolean | undefined][]; fate: Fate }[] = [];
  return (user) => {
    const alike = known.find(({ answers }) =>
      answers.every(([question, answer]) => user(question) === answer),
    );
    if (alike) return alike.fate;
    const answers: [Question, boolean | undefined][] = [];
    const fate = walk((question) => {
      answers.push([question, user(question)]);
      return user(question);
    });
    known.push({ answers, fate });
    return fate;
  };
}

/** The registration itself may stand behind a check, or name a right for the base class to check. */
function isRegisteredFor(user: User, { source, call }: Registration, functions: Functions): boolean {
  const reaches = (visitor: User): boolean => new Reach(source, visitor, functions.setting).to(call).isOpen;
  const asCheck = source.checkCalls.find((candidate) => candidate.call === call);
  const patterns = (asCheck ? rightsOf(source, asCheck) : [])
    .map(({ pattern }) => pattern)
    .filter((pattern) => !isWhollyUnknown(pattern));
  return (
    (patterns.length === 0 || user({ kind: "right", patterns }) !== false) &&
    (reaches(user) || !reaches(PASSES_ALL))
  );
}
