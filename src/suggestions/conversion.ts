import type { SourceFile } from "../checks/source-file";
import { findAdminDecisions, type AdminDecision } from "../mistakes/prefer-has-access/admin-decisions";
import { rewriteOf } from "../mistakes/prefer-has-access/rewrite";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import type { Edit } from "../syntax/edit";
import { enclosingNames } from "../syntax/names";
import { closestOfType, type Node } from "../syntax/nodes";
import { memoised } from "../workspace/collections";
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

const LISTENER = /^(?:@|v-on:)[^=]+=["']\s*([\w$]+)/;

/** Names come from CARE's sockets and pages, and only an admin role passes a new right as it passed `isAdmin`. */
export function canConvert(project: Project): boolean {
  return (
    project.config.preset === "care" &&
    project.lookupIfAny() !== undefined &&
    project.adminRole() !== undefined
  );
}

export function conversionOf(
  file: ProjectFile,
  source: SourceFile,
  decision: AdminDecision,
): Conversion | Obstacle {
  const rewrite = rewriteOf(source, decision, file.project.config.checks);
  if ("obstacle" in rewrite) return rewrite;
  const { target } = rewrite;
  const namesake = buttonCalling(source, target) ?? target;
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
function buttonCalling(source: SourceFile, target: Node): Node | undefined {
  const method = enclosingNames(target).at(-1);
  return method === undefined ? undefined : buttonsByMethod(source).get(method);
}

/** For each method, the first decision on an element that calls it. */
const buttonsByMethod = memoised((source: SourceFile): Map<string | undefined, Node> => {
  const entries = findAdminDecisions(source).flatMap(({ node }) =>
    (closestOfType(node, "VElement")?.startTag.attributes ?? []).map(
      (attribute) => [LISTENER.exec(source.textOf(attribute))?.[1], node] as const,
    ),
  );
  return new Map(entries.reverse());
});
