import { checkWords } from "../checks/build-index";
import { mentionTest } from "../checks/mentions";
import type { Project } from "../project/project";
import { getOrCreate } from "../workspace/collections";
import type { Content } from "../workspace/tree";

const tests = new WeakMap<object, (content: Content) => boolean>();

/** Whether a file may call a check, or look at the roles or rights of its user. */
export function hasCheck(project: Project, file: string): boolean {
  const content = project.tree.read(file);
  const test = getOrCreate(tests, project.definitions(), () => {
    const mentionsCheck = mentionTest(checkWords(project.config, [...project.definitions().keys()]));
    const answers = new WeakMap<Content, boolean>();
    const has = (text: string): boolean =>
      mentionsCheck(text) || (/\bgetUser\b/.test(text) && /\.(roles?|rights)\b/.test(text));
    return (tested) => getOrCreate(answers, tested, () => has(tested.text ?? ""));
  });
  return content !== undefined && test(content);
}
