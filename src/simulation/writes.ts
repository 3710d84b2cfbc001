import type { TSESTree } from "@typescript-eslint/utils";
import { SERVER } from "../conventions/care-sockets";
import { keyName, unwrap, type Node } from "../syntax/nodes";
import { evaluate } from "./expressions";
import { memberOf } from "./members";
import { elementOf } from "./reads";
import { derived, influencesOf, NOTHING, objectOf, type Value } from "./value";
import type { Walk } from "./walk";

/** Gives `value` to the names in `pattern`. */
export function bind(walk: Walk, pattern: Node | null, value: Value): void {
  switch (pattern?.type) {
    case "Identifier": {
      const variable = walk.source.outline.variableOf(pattern);
      if (variable) walk.path?.variables.set(variable, value);
      break;
    }
    case "AssignmentPattern":
      bind(walk, pattern.left, value === NOTHING ? evaluate(walk, pattern.right) : value);
      break;
    case "ObjectPattern":
      for (const property of pattern.properties) {
        if (property.type === "RestElement") bind(walk, property.argument, derived([value], true));
        else bind(walk, property.value, memberOf(walk, property, value, keyName(property)));
      }
      break;
    case "ArrayPattern":
      for (const [index, element] of pattern.elements.entries())
        bind(walk, element, value.elements?.[index] ?? elementOf(value));
      break;
    case "RestElement":
      bind(walk, pattern.argument, derived([value], true));
      break;
    default:
  }
}

export function assign(walk: Walk, site: Node, target: Node, value: Value): Value {
  const bare = unwrap(target);
  if (bare.type !== "MemberExpression") {
    bind(walk, bare, value);
    walk.step("change", site);
    return value;
  }
  const { root, keys } = chainOf(bare);
  // Notes that a connection keeps about itself are no work, unlike the state of the server or a stored request.
  const isShared =
    root.type === "ThisExpression" && (value.plain === "request" || (keys.length > 1 && keys[0] === SERVER));
  walk.step(isShared ? "work" : "change", site, [value]);
  if (root.type !== "Identifier") return value;
  const holder = evaluate(walk, root);
  const isRequest = (holder.members ? holder.others : holder)?.plain === "request";
  // The caller's copy of an object that a helper has limited to the user does not show that.
  if (influencesOf([value]).isFromCaller && !isRequest && isParameter(walk, root))
    walk.setting.rows?.leave(walk);
  if (!holder.self) bind(walk, root, withMember(holder, keys, value));
  return value;
}

/** `holder` after `holder.a.b = value`. */
function withMember(holder: Value, [key, ...rest]: (string | undefined)[], value: Value): Value {
  const inner = key === undefined ? undefined : holder.members?.get(key);
  const member = rest.length === 0 ? value : inner && withMember(inner, rest, value);
  return key !== undefined && member ? objectOf([holder, [key, member]]) : derived([holder, value], true);
}

function isParameter({ source }: Walk, name: TSESTree.Identifier): boolean {
  return source.outline.variableOf(name)?.defs[0]?.type === "Parameter";
}

/** `a.b[c].d()` as its root `a` and its keys. A key that is not written out is `undefined`. */
export function chainOf(node: Node): { root: Node; keys: (string | undefined)[] } {
  const keys: (string | undefined)[] = [];
  let root = unwrap(node);
  while (root.type === "MemberExpression" || root.type === "CallExpression") {
    if (root.type === "MemberExpression") keys.unshift(keyName(root));
    root = unwrap(root.type === "MemberExpression" ? root.object : root.callee);
  }
  return { root, keys };
}
