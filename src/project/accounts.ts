import { isOwnership, type Question, type User } from "../simulation/user";
import { memoised } from "../workspace/collections";
import type { Project } from "./project";

/** Somebody with one role, and with the role that every account has. */
export interface Account {
  role: string;
  /** What the catalogue answers. Whether they own something is left open. */
  user: User;
}

export const accountsOf = memoised((project: Project): Account[] => {
  const lookup = project.lookup();
  const baseRole = project.baseRole();
  return lookup.roles.map((role) => {
    const isAdmin = role === project.adminRole();
    const isOwn = (name: string): boolean => name === role || name === baseRole;

    const user = (question: Question): boolean | undefined => {
      if (question.kind === "role")
        return lookup.roles.includes(question.name) ? isOwn(question.name) : undefined;
      if (question.kind !== "right" || isAdmin)
        return isAdmin || (question.kind === "admin" ? false : undefined);
      const answers = question.patterns.flatMap((pattern) => {
        const held = project.holdersOf(pattern).map((holders) => holders.some(isOwn));
        return pattern.length === 1 ? [held.includes(true)] : [false, ...held];
      });
      return answers.includes(true) && answers.includes(false) ? undefined : answers[0];
    };
    return { role, user };
  });
});

/** The same user, asking for something that belongs to somebody else. */
export function asStranger(user: User): User {
  return (question) => user(question) ?? (question.kind === "right" ? undefined : false);
}

/** The same user, asking for something of their own. */
export function asOwner(user: User): User {
  const stranger = asStranger(user);
  return (question) => isOwnership(question) || stranger(question);
}
