import { OTHER_VERB } from "../conventions/check-names";
import {
  ANY_KEY,
  ASKING_MEMBER,
  EVENT_METHOD,
  OF_RIGHTS,
  OTHER_USES,
  OUTRANKING_USES,
  SEARCHES,
  TRANSLATING,
} from "../conventions/strings";
import { attributeOf } from "./conditions";
import { boundName, enclosingNames, wordsIn } from "./names";
import {
  calleeName,
  callTaking,
  inner,
  keyName,
  nameOf,
  parentOf,
  receiverOf,
  unwrap,
  type Invocation,
  type Node,
} from "./nodes";
import type { Outline } from "./outline";

/**
 * What the code around a string says that it is. A name that only stands `near a right` is too little for a plain word.
 * Where no name tells, it is `kept` in a variable, object or attribute, or `handed` to something that takes keys of any kind.
 */
export type Purpose = "a right" | "near a right" | "kept" | "handed" | "something else";

/** Of several uses, the one that is most like a right's counts. */
const BY_WEIGHT: Purpose[] = ["a right", "near a right", "kept", "handed", "something else"];

const TAKING = /^((Call|New|Binary)Expression|SwitchCase)$/;
const CARRYING =
  /^(Property|(Object|Array|Conditional|Logical|Member)Expression|(V|JSX)ExpressionContainer)$/;

/** How far the names around a string, and the variables that hold it, are followed. */
const MAX_STEPS = 12;

/** The nearest name that says anything decides: `label` in `{ right: { label: "…" } }`. */
export function purposeOf(outline: Outline, node: Node, steps = MAX_STEPS): Purpose {
  const parent = parentOf(node);
  if (!parent || steps === 0) return "kept";
  if (!standsAlone(node, parent)) return "something else";
  const call = callTaking(node);
  if (call && EVENT_METHOD.test(calleeName(call) ?? "")) return "something else";
  const words = wordsIn(labelOf(node, parent) ?? "");
  if (OUTRANKING_USES.some((use) => use.test(words))) return "something else";
  if (OF_RIGHTS.test(words)) return isOtherMethod(parent, words) ? "near a right" : "a right";
  if (OTHER_USES.some((use) => use.test(words))) return "something else";
  if (parent.type === "VariableDeclarator" && parent.id.type === "Identifier") {
    const reads = outline.usesOf(parent.id).filter((use) => use !== parent.id);
    const purposes = reads
      .slice(0, MAX_STEPS)
      .map((read) => purposeOf(outline, read, Math.min(steps - 1, 3)));
    return BY_WEIGHT.find((purpose) => purposes.includes(purpose)) ?? "kept";
  }
  // Whoever calls the function around it decides what it is for, and may well pass a check.
  const mayCheck = parent.type === "CallExpression" && !OTHER_VERB.test(words.replace(/ .*/, ""));
  if (mayCheck && isParameter(outline, parent.callee)) return "kept";
  const isCarriedOn =
    inner(parent) !== undefined ||
    CARRYING.test(parent.type) ||
    (parent.type === "CallExpression" && calleeName(parent) === "freeze");
  const purpose = isCarriedOn ? purposeOf(outline, parent, steps - 1) : "kept";
  // A table of texts has its keys on the left.
  const isKey = (parent.type === "Property" && parent.key === node) || ANY_KEY.test(words);
  const isLookedUp =
    parent.type === "MemberExpression" ? parent.property === node : !isCarriedOn && TAKING.test(parent.type);
  return purpose === "kept" && (isKey || isLookedUp) ? "handed" : purpose;
}

/** `Permission.belongsTo(…)`: only the receiver speaks of rights, and the method does not search it. */
function isOtherMethod(parent: Node, words: string): boolean {
  if (parent.type !== "CallExpression") return false;
  return !OF_RIGHTS.test(wordsIn(calleeName(parent) ?? "")) && !SEARCHES.test(words);
}

/** Whether `callee` is a parameter, or is taken out of one. */
function isParameter(outline: Outline, callee: Node): boolean {
  const bare = unwrap(callee);
  const [definition] = (bare.type === "Identifier" ? outline.variableOf(bare)?.defs : undefined) ?? [];
  if (definition?.type !== "Variable") return definition?.type === "Parameter";
  const { id, init } = definition.node;
  const holder = id.type === "ObjectPattern" ? init : init?.type === "MemberExpression" && init.object;
  return (
    !!holder && holder.type === "Identifier" && outline.variableOf(holder)?.defs[0]?.type === "Parameter"
  );
}

/** Whether a string is only given a name, and its own file does nothing with it but export it. `key` leads to it. */
export function isMereConstant(outline: Outline, node: Node, key?: string, steps = MAX_STEPS): boolean {
  const parent = parentOf(node);
  if (!parent || steps === 0) return false;
  const goesOn = (next: Node, under = key): boolean => isMereConstant(outline, next, under, steps - 1);
  switch (parent.type) {
    case "VariableDeclarator":
      return (
        parent.id.type === "Identifier" &&
        outline.usesOf(parent.id).every((use) => use === parent.id || goesOn(use))
      );
    case "Property":
      return (
        (parent.shorthand || !ASKING_MEMBER.test(keyName(parent) ?? "")) &&
        goesOn(parent.parent, keyName(parent))
      );
    case "CallExpression":
      return calleeName(parent) === "freeze" && goesOn(parent);
    case "ArrayExpression":
      return goesOn(parent);
    case "MemberExpression":
      return key !== undefined && (keyName(parent) ?? key) !== key;
    default:
      return inner(parent) ? goesOn(parent) : /^(Export|AssignmentExpression|TSEnumMember)/.test(parent.type);
  }
}

/** Whether a string is a whole name, and not a piece of one, a module's path or a type. */
function standsAlone(node: Node, parent: Node): boolean {
  if (parent.type === "BinaryExpression") return parent.operator !== "+";
  if (parent.type === "TemplateLiteral") return false;
  return (
    node.type === "Identifier" ||
    !/^(Import|Export(All|Named)|TS(Literal|Import)Type|TaggedTemplate)/.test(parent.type)
  );
}

/** The name under which `parent` takes `node`. */
function labelOf(node: Node, parent: Node): string | undefined {
  switch (parent.type) {
    case "CallExpression":
    case "NewExpression":
      return calledName(parent);
    case "ReturnStatement":
    case "ArrowFunctionExpression":
      return enclosingNames(node)[0];
    case "VAttribute":
    case "JSXAttribute":
      return attributeOf(node);
    case "BinaryExpression":
      return nameOf(parent.left === node ? parent.right : parent.left);
    case "MemberExpression":
      return parent.property === node ? nameOf(parent.object) : undefined;
    default:
      return boundName(node);
  }
}

/** `$t` for `this.$t(…)`, and `rights includes` for `user.rights.includes(…)`. */
function calledName(call: Invocation): string {
  const [name = "", receiver] = [calleeName(call), receiverOf(call)];
  return receiver && !TRANSLATING.test(name) ? `${nameOf(receiver) ?? ""} ${name}` : name;
}
