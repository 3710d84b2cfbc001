import type { Project } from "./project";
import { getOrCreate } from "../workspace/collections";
import { hash } from "../workspace/hash";
import type { Tree } from "../workspace/tree";

/** All that the analysis of events asks about single rights. */
type Question = [topic: "holdersOf", pattern: string[]] | [topic: "isRight", text: string, file: string];

interface Answered<T> {
  result: T;
  answers: [Question, string][];
}

const digests = new WeakMap<Project["digest"], string>();

/**
 * What `compute` gives, cached until `key`, the checks, the roles, a file that it has read or a right that it has
 * asked about changes. So a migration about other rights costs nothing here.
 */
export function derivedFrom<T>(
  project: Project,
  name: string,
  key: string,
  compute: (project: Project) => T,
): T {
  const digest = getOrCreate(digests, project.digest, () =>
    hash(
      JSON.stringify([
        project.config,
        project.checksDigest(),
        project.sources(),
        project.lookup().roles,
        project.lookup().isComplete,
      ]),
    ),
  );
  const run = (tree: Tree): Answered<T> => {
    const questions = new Map<string, Question>();
    const result = compute(
      watched(project, tree, (question) => questions.set(JSON.stringify(question), question)),
    );
    return {
      result,
      answers: [...questions.values()].map((question) => [question, answerTo(project, question)]),
    };
  };
  const holds = ({ answers }: Answered<T>): boolean =>
    answers.every(([question, answer]) => answerTo(project, question) === answer);
  return project.cache.derive(name, `${digest} ${key}`, project.tree, run, holds).value.result;
}

/** The same project, with all that it has worked out, but noting each file that is read and each question. */
function watched(project: Project, tree: Tree, note: (question: Question) => void): Project {
  const overrides: Pick<Project, "tree" | Question[0]> = {
    tree,
    holdersOf(pattern) {
      note(["holdersOf", pattern]);
      return project.holdersOf(pattern);
    },
    isRight(text, file) {
      note(["isRight", text, file]);
      return project.isRight(text, file);
    },
  };
  return Object.assign(Object.create(project) as Project, overrides);
}

function answerTo(project: Project, question: Question): string {
  return JSON.stringify(
    question[0] === "holdersOf" ? project.holdersOf(question[1]) : project.isRight(question[1], question[2]),
  );
}
