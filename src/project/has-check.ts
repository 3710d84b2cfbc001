import { checkWords } from "../checks/build-index";
import { ABOUT_OWN_USER, ABOUT_ROLES } from "../conventions/mentions";
import type { TextTest } from "../simulation/relevance";
import { mentionTest } from "../syntax/mentions";
import type { Project } from "./project";
import { getOrCreate } from "../workspace/collections";
import type { Content } from "../workspace/tree";

const searches = new WeakMap<object, { mentionsCheck: TextTest; answers: WeakMap<Content, boolean> }>();

function searchOf(project: Project): { mentionsCheck: TextTest; answers: WeakMap<Content, boolean> } {
  return getOrCreate(searches, project.definitions(), () => ({
    mentionsCheck: mentionTest(checkWords(project.config, [...project.definitions().keys()])),
    answers: new WeakMap(),
  }));
}

/** Whether a piece of code may call a check, or look at somebody's roles or rights. */
export function mayCheck(project: Project, code: string): boolean {
  return searchOf(project).mentionsCheck(code) || ABOUT_ROLES.test(code);
}

/** Whether a file may call a check, or look at the roles or rights of its own user. */
export function hasCheck(project: Project, file: string): boolean {
  const content = project.tree.read(file);
  const { mentionsCheck, answers } = searchOf(project);
  const has = (text = ""): boolean =>
    mentionsCheck(text) || (ABOUT_OWN_USER.test(text) && ABOUT_ROLES.test(text));
  return content !== undefined && getOrCreate(answers, content, () => has(content.text));
}
