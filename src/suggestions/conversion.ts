import type { SourceFile } from "../checks/source-file";
import type { AdminDecision } from "../mistakes/prefer-has-access/admin-decisions";
import { rewriteOf } from "../mistakes/prefer-has-access/rewrite";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import type { Edit } from "../syntax/edit";
import { enclosingNames } from "../syntax/names";
import { closestOfType, type Node } from "../syntax/nodes";
import { namingAt, type Obstacle } from "./right-names";

/** How one `isAdmin` becomes a check of a right that only admins hold. */
export interface Conversion {
  /** The expression that changes. Decisions that share a stored answer have the same. */
  target: Node;
  name: string;
  description: string;
  /** Conversions with the same key ask the same thing at one place, and share a right. */
  key: string;
  /** It asks about another user, as `isAdmin(data.userId)` does. */
  isAboutOther: boolean;
  to: (right: string) => Edit;
}

/** Names come from CARE's sockets and pages, and only an admin role passes a new right as it passed `isAdmin`. */
export function canConvert(project: Project): boolean {
  return (
    project.config.preset === "care" &&
    project.lookupIfAny() !== undefined &&
    project.adminRole() !== undefined
  );
}

/** `decisions` are all of the file's, since several may share one call. */
export function conversionOf(
  file: ProjectFile,
  source: SourceFile,
  decision: AdminDecision,
  decisions: AdminDecision[],
): Conversion | Obstacle {
  const rewrite = rewriteOf(source, decision, decisions, file.project.config.checks);
  if ("obstacle" in rewrite) return rewrite;
  const { target } = rewrite;
  const namesake = buttonCalling(source, target, decisions) ?? target;
  const naming = namingAt(file, namesake);
  if ("obstacle" in naming) return naming;
  const [user] = target.type === "CallExpression" ? target.arguments : [];
  const question = user ? source.textOf(user) : String(closestOfType(namesake, "VElement")?.range[0]);
  return {
    ...rewrite,
    name: naming.name,
    description: `admin-level access to ${naming.purpose}`,
    key: `${file.path} ${question} ${naming.name}`,
    isAboutOther: user !== undefined && source.textOf(user) !== "this.userId",
  };
}

/** A method that asks `isAdmin` again shares the right of the element that calls it. */
function buttonCalling(source: SourceFile, target: Node, decisions: AdminDecision[]): Node | undefined {
  const method = enclosingNames(target).at(-1);
  const calls = ({ node }: AdminDecision): boolean | undefined =>
    closestOfType(node, "VElement")?.startTag.attributes.some(
      (attribute) => /^(?:@|v-on:)[^=]+=["']\s*([\w$]+)/.exec(source.textOf(attribute))?.[1] === method,
    );
  return method === undefined ? undefined : decisions.find(calls)?.node;
}
