import type { Pattern } from "../names/pattern";

/** What code asks about its user. Plain JSON. */
export type Question =
  | { kind: "right"; patterns: Pattern[] }
  | { kind: "role"; name: string }
  | { kind: "admin" }
  /**
   * Whether the user passes a check of which no more is known. With `owns`: whether they own something, which
   * these fields of the request have picked.
   */
  | { kind: "other"; owns?: readonly string[] };

/** Answers a question, or gives `undefined` where it may go either way. */
export type User = (question: Question) => boolean | undefined;

export const PASSES_ALL: User = () => true;
export const FAILS_ALL: User = () => false;

export const ADMIN: Question = { kind: "admin" };
export const OTHER: Question = { kind: "other" };
export const OWNS: Question = { kind: "other", owns: [] };

export function isOwnership(question: Question): boolean {
  return question.kind === "other" && question.owns !== undefined;
}

/** The fields of the request that pick what `question` asks the user to own. */
export function ownedFieldsOf(question: Question): readonly string[] {
  return question.kind === "other" ? (question.owns ?? []) : [];
}

/** `run` for each user, where those who give the same answers to all that it asks share one result. */
export function sharedByAlike<T>(run: (user: User) => T): (user: User) => T {
  const known: { answers: [Question, boolean | undefined][]; result: T }[] = [];
  return (user) => {
    const alike = known.find(({ answers }) =>
      answers.every(([question, answer]) => user(question) === answer),
    );
    if (alike) return alike.result;
    const answers: [Question, boolean | undefined][] = [];
    const result = run((question) => {
      const answer = user(question);
      answers.push([question, answer]);
      return answer;
    });
    known.push({ answers, result });
    return result;
  };
}
