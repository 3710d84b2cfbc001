/*
 * Vue takes the value out of a ref only where the ref is a name of the template, a member of the component, or
 * inside a reactive object. `if (canEdit)` in a script and `v-if="can.edit"` on a plain object both test the ref.
 */
import type { SourceFile } from "../../checks/source-file";
import { contains, keyName, templateContainer, type Node } from "../../syntax/nodes";
import { asksIn } from "../../values/answers";
import { calleeOf } from "../../values/callees";
import type { Origin } from "../../values/origin";
import { isReference } from "./searches";

/** The name of the check whose answer is in the ref that `node` is, unless Vue unwraps it there. */
export function checkInRef(source: SourceFile, node: Node, origins: Origin[]): string | undefined {
  const [origin] = origins;
  if (!origin || !isReference(node)) return undefined;
  const isExposed = origin.isUnwrapped || templateContainer(node) !== undefined;
  if (!isExposed) return checkBehindRef(source, node, origins);
  // Only the top of a path is unwrapped, so a member is read from its object as a script would read it.
  const key =
    node.type === "MemberExpression" && node.object.type !== "ThisExpression" ? keyName(node) : undefined;
  const [holder, other] = node.type === "MemberExpression" ? source.flow.origins(node.object) : [];
  if (key === undefined || !holder || other || isGivenToRef(source, holder.node)) return undefined;
  if (holder.module !== undefined) return checkBehindRef(source, node, [{ ...origin, isUnwrapped: false }]);
  return holder.path.length === 0
    ? checkBehindRef(source, node, source.flow.origins(holder.node, [key]))
    : undefined;
}

/** `const tabs = ref(all)`, where `all` is or holds `object`. */
function isGivenToRef({ flow, outline }: SourceFile, object: Node): boolean {
  return outline
    .callsNamed("ref")
    .flatMap((call) => call.arguments)
    .some((value) => flow.origins(value).some(({ node }) => contains(node, object)));
}

function checkBehindRef(source: SourceFile, node: Node, origins: Origin[]): string | undefined {
  const [origin] = origins;
  if (!origin || origin.isUnwrapped) return undefined;
  const isRef = origins.every((found) => found.isRef);
  const asked = isRef
    ? asksIn(source.flow, node).find(({ callee }) => source.checkOf(callee)?.answers)
    : source.checksBehind(node).find(({ check }) => check.givesRef && origin.path.length === 0);
  if (asked) return asked.callee.name;
  // A computed property or a getter of another file.
  const callee = origin.path.at(-1) === "value" ? undefined : calleeOf(source.flow, node);
  const check = callee && source.checkOf(callee);
  if (!callee || !check?.answers || !check.form) return undefined;
  return isRef || (check.form === "ref" && source.isLocated(callee)) ? callee.name : undefined;
}
