// Text searches that rule a file out before it is parsed.
import type { Project } from "../../project/project";
import { textIn } from "../../workspace/tree";

const COMPONENT = /\.(vue|[jt]sx)$/;
const ROUTER_CALL = /\.(get|post|put|patch|delete|del|all|options|head|use|route|param)\s*[(<]|\bRouter\b/;
const SERVER_WORD =
  /\b(express|koa|req|ctx)\b|Router\s*\(|(app|[rR]outer)\s*\.(get|post|put|patch|del|all|route)|[rR]outer\.use/;
/** A path and a handler, or the path of a `route()` chain. It captures the path as it is written. */
const WRITE_ROUTE =
  /\.(?:post|put|patch|delete|del)\s*(?:<[^(]{1,200}>)?\(\s*(?:\/\/.*\s*)?("[^"\n]*"|'[^'\n]*'|[^,;)]{1,200})\s*,|\.route\s*\(\s*([^)]{1,200})/g;
const PLAIN_PATH = /^(["'`])\/[^:$]*\1$/;
const PREFIX_WITH_PARAMETER = /(\.use\s*\(|\bprefix\s*[:(])\s*["'`][^"'`\n]*:/;

/** The files that may make, fill or mount a router. */
export function routerFiles(project: Project): string[] {
  return project.sources().filter((file) => mayHaveRouter(file, textOf(project, file)));
}

function mayHaveRouter(file: string, text: string): boolean {
  return (
    !COMPONENT.test(file) &&
    (ROUTER_CALL.test(text) || /\b(express|koa)\b/.test(text)) &&
    SERVER_WORD.test(text)
  );
}

/** Whether `text` may register a POST, PUT, PATCH or DELETE that has a parameter in its full path. */
export function mayWriteById(project: Project, file: string, text: string): boolean {
  const paths = COMPONENT.test(file) ? [] : [...text.matchAll(WRITE_ROUTE)];
  if (paths.length === 0 || !mayHaveRouter(file, text)) return false;
  return (
    paths.some(([, direct, chained]) => !PLAIN_PATH.test(direct ?? chained ?? "")) ||
    PREFIX_WITH_PARAMETER.test(text) ||
    routerFiles(project).some((other) => PREFIX_WITH_PARAMETER.test(textOf(project, other)))
  );
}

export function textOf({ tree }: Project, file: string): string {
  return COMPONENT.test(file) ? "" : textIn(tree, file);
}
