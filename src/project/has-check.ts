import { ABOUT_OWN_USER, ABOUT_ROLES } from "../conventions/mentions";
import type { Project } from "./project";
import { getOrCreate } from "../workspace/collections";
import type { Content } from "../workspace/tree";

const answersByProject = new WeakMap<Project["digest"], Map<Content, boolean>>();

/** Whether a piece of code may call a check, or look at somebody's roles or rights. */
export function mayCheck(project: Project, code: string): boolean {
  return project.mentionsCheck()(code) || ABOUT_ROLES.test(code);
}

/** Whether a file may call a check, or look at the roles or rights of its own user. */
export function hasCheck(project: Project, file: string): boolean {
  const content = project.tree.read(file);
  const answers = getOrCreate(answersByProject, project.digest, () => new Map<Content, boolean>());
  const has = (text = ""): boolean =>
    project.mentionsCheck()(text) || (ABOUT_OWN_USER.test(text) && ABOUT_ROLES.test(text));
  return content !== undefined && getOrCreate(answers, content, () => has(content.text));
}
