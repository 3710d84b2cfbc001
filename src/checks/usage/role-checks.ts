import { ANY, type Origin } from "../flow/origin";
import { spellings } from "../flow/strings";
import { isSocketName } from "../inference/traits";
import { conditionsIn, directiveOf, isCondition } from "../syntax/conditions";
import { enclosingClass, functionName, wordsIn } from "../syntax/names";
import {
  calleeName,
  closest,
  nodesIn,
  parentOf,
  receiverOf,
  unwrap,
  withWrappers,
  type Call,
  type Node,
} from "../syntax/nodes";
import { keysOf } from "./right-lists";
import type { SourceFile } from "./source-file";

/** A comparison of the current user's role with the names of roles, whose result decides something. */
export interface RoleCheck {
  node: Node;
  roles: string[];
}

/** The way to the signed-in user, as the keys of an origin joined by dots. */
const CURRENT_USER =
  /(^|\.)((req|request|session|passport|socket|auth|\$auth|locals|ctx\.state|socket\.data|useAuth\w*|useUser\w*)\.user|(get|use)?(current|loggedIn|signedIn|auth|session)User|me|auth\/getUser|getters\.getUser)\./i;
const OWN_ROLES =
  /^(auth\/get(User)?Roles?|(current|my)(User)?Roles?|(req|request|session)\.(session\.)?(user)?roles?)(\.|$)/i;
const ROLE_KEY = /^(\w+\/)?\w*roles?(names?)?$/i;
/** What may follow the role on the way to its name. */
const TO_NAME = /^(\*|\d+|name|slug|code|key|title|value|roleName)$/;
const DECIDING_NAME = /^(can|may|allow\w*|has\w* (access|permission)|is (allowed|authori[sz]ed|permitted))\b/;
const TEXT_ELEMENT = /^(span|b|i|em|strong|small|p|h\d|img|label|.*(badge|icon|chip|tag|avatar))$/i;
const MAX_STEPS = 200;

/** Tests whether a text may compare the current user's role with one of `roles`. */
export function roleTest(roles: string[]): (text: string) => boolean {
  const names = new Set(roles.map((role) => role.toLowerCase()));
  return (text) =>
    /role/i.test(text) &&
    /\.user\b(?!["'])|getUser\b|(current|loggedIn|signedIn|auth|session)User|Roles?\(this\.userId|auth\/get\w*Role|(current|my)Role|\bme\b\??\.|useAuth|userInfo|ById\(this\.userId|Pk\(this\.userId|session\.role|req\.role/i.test(
      text,
    ) &&
    (/roles?\.[A-Z]/i.test(text) ||
      (text.match(/(?<=["'`])[\w -]+(?=["'`])/g) ?? []).some((word) => names.has(word.toLowerCase())));
}

export function findRoleChecks(source: SourceFile, roles: string[]): RoleCheck[] {
  const { outline } = source;
  const answers = outline.functions
    .filter((fn) => DECIDING_NAME.test(wordsIn(functionName(fn) ?? "")))
    .flatMap((fn) => outline.returnsOf(fn));
  const disabling = outline.templateValues.filter((value) =>
    /^(disabled|readonly)$/.test(boundAttribute(value) ?? ""),
  );
  const decisions = [...conditionsIn(outline).filter(decidesAccess), ...answers, ...disabling];
  const switches = outline.tests.flatMap(({ node }) =>
    parentOf(node)?.type === "SwitchStatement" ? [node] : [],
  );
  return [...new Set([...decisions.flatMap((node) => ingredientsOf(source, node)), ...switches])].flatMap(
    (node) => {
      const named = comparedNames(source, node).filter((name) => roles.includes(name));
      return named.length > 0 && !source.isInsideSeed(node) ? [{ node, roles: [...new Set(named)] }] : [];
    },
  );
}

/** The comparisons and calls that the truth of `condition` is worked out from, through the functions of the file. */
function ingredientsOf({ flow, outline }: SourceFile, condition: Node): Node[] {
  const found = new Set<Node>();
  const add = (value: Node): void => {
    for (const { node, path } of flow.origins(value))
      if (path.length === 0 && found.size < MAX_STEPS) found.add(node);
  };
  add(condition);
  for (const node of found) {
    if (node.type === "UnaryExpression") add(node.argument);
    if (node.type === "BinaryExpression") [node.left, node.right].forEach(add);
    if (node.type !== "CallExpression") continue;
    const isSearch = /^(some|every|find)$/.test(calleeName(node) ?? "");
    const fn = flow.functionOf((isSearch ? node.arguments[0] : undefined) ?? node.callee);
    if (fn) outline.returnsOf(fn).forEach(add);
  }
  return [...found];
}

/** The strings that `node` compares with a role of the current user. */
function comparedNames(source: SourceFile, node: Node): string[] {
  const { flow, importer } = source;
  const names = (value: Node | null | undefined): string[] =>
    spellings(flow, value ? flow.origins(value) : [], importer).flatMap(({ pattern }) =>
      pattern.length === 1 ? pattern : [],
    );
  const either = (a: Node, b: Node): string[] => {
    if (isOwnRole(source, a)) return names(b);
    return isOwnRole(source, b) ? names(a) : [];
  };
  const parent = parentOf(node);
  if (parent?.type === "SwitchStatement") {
    const refuses = nodesIn(parent).some(
      ({ type }) => type === "ThrowStatement" || type === "AwaitExpression",
    );
    return refuses && isOwnRole(source, node) ? parent.cases.flatMap(({ test }) => names(test)) : [];
  }
  if (node.type === "BinaryExpression")
    return /^[!=]=/.test(node.operator) ? either(node.left, node.right) : [];
  if (node.type !== "CallExpression") return [];
  const [receiver, [argument], method = ""] = [receiverOf(node), node.arguments, calleeName(node)];
  if (receiver && argument && /^(includes|indexOf|has)$/.test(method)) return either(receiver, argument);
  return asksOwnRole(source, node) ? node.arguments.flatMap(names) : [];
}

/** `this.hasRole("teacher")` and `hasRole(req.user, "teacher")`, or a helper of the file that compares its parameter. */
function asksOwnRole(source: SourceFile, call: Call): boolean {
  if (!/^(has|is|check)\b.*\broles?$/.test(wordsIn(calleeName(call) ?? ""))) return false;
  const { flow } = source;
  const local = flow.functionOf(call.callee);
  const receiver = receiverOf(call);
  const isOwn = (node: Node): boolean =>
    flow.origins(node, ["roles"]).some((origin) => isCurrentUsers(source, origin));
  if ([receiver ?? [], call.arguments].flat().some(isOwn)) return true;
  if (local)
    return nodesIn(local.body).some((node) => node.type === "MemberExpression" && isOwnRole(source, node));
  return receiver?.type === "ThisExpression" && call.arguments.length === 1 && isInSocket(call);
}

function isOwnRole(source: SourceFile, node: Node): boolean {
  const bare = unwrap(node);
  const isPassedOn = bare.type === "CallExpression" && /^(toLowerCase|trim)$/.test(calleeName(bare) ?? "");
  const value = (isPassedOn ? receiverOf(bare) : undefined) ?? node;
  return [[], [ANY]]
    .flatMap((path) => source.flow.origins(value, path))
    .some((origin) => {
      const keys = keysOf(origin);
      const role = keys.findLastIndex((key) => ROLE_KEY.test(key));
      return (
        role >= 0 && keys.slice(role + 1).every((key) => TO_NAME.test(key)) && isCurrentUsers(source, origin)
      );
    });
}

function isCurrentUsers(source: SourceFile, origin: Origin): boolean {
  const { node, path, parameter } = origin;
  const keys = keysOf(origin).filter((key) => key !== "value" && key !== "");
  // The element of a list is anyone, and so is a user whom the client sends.
  const role = keys.findLastIndex((key) => ROLE_KEY.test(key));
  if (keys.slice(0, Math.max(role, 0)).some((key) => key === ANY && !keys.includes("userInfo"))) return false;
  if (CURRENT_USER.test(keys.join(".")) || keys.some((_, at) => OWN_ROLES.test(keys.slice(at).join("."))))
    return true;
  if (node.type === "ThisExpression") {
    const isOwnEntry = path[0] === "userInfo" && isKeyedByOwnId(source, origin);
    return isInSocket(node) && (/^(user|(user)?roles?)$/i.test(path[0] ?? "") || isOwnEntry);
  }
  if (parameter) return keys[0] === "state" && keys[1] === "user" && /(^|\/)auth\b/.test(source.file);
  // `await models.user.getById(this.userId)`
  return (
    node.type === "CallExpression" && node.arguments[0] !== undefined && isOwnId(source, node.arguments[0])
  );
}

function isKeyedByOwnId(source: SourceFile, { node }: Origin): boolean {
  const entry = parentOf(parentOf(node) ?? node);
  return entry?.type === "MemberExpression" && isOwnId(source, entry.property);
}

function isOwnId({ flow }: SourceFile, id: Node): boolean {
  const [origin, other] = flow.origins(id);
  if (!origin || other) return false;
  const keys = keysOf(origin).join(".");
  return (keys === ".userId" && isInSocket(origin.node)) || (keys.endsWith(".id") && CURRENT_USER.test(keys));
}

function isInSocket(node: Node): boolean {
  const owner = enclosingClass(node);
  return [owner?.id, owner?.superClass].some((id) => id?.type === "Identifier" && isSocketName(id.name));
}

/** A condition that only picks a text, a look or a log line decides no access. */
function decidesAccess(condition: Node): boolean {
  let whole = withWrappers(condition);
  for (
    let next = parentOf(whole);
    next && /^(Logical|Unary)Expression$/.test(next.type);
    next = parentOf(whole)
  )
    whole = withWrappers(next);
  const parent = parentOf(whole);
  switch (parent?.type) {
    case "IfStatement":
      return ![parent.consequent, parent.alternate].every((branch) => !branch || isDisplay(branch));
    case "ConditionalExpression":
      return ![parent.consequent, parent.alternate].every(isDisplay);
    case "VExpressionContainer":
      return (
        directiveOf(parent) !== "bind" && !isPlainText(closest(parent, ({ type }) => type === "VElement"))
      );
    case "JSXExpressionContainer":
    case "ExpressionStatement":
      return whole.type === "LogicalExpression" && !isDisplay(whole.right);
    default:
      // `!x` in a value decides nothing yet.
      return (
        parent !== undefined && ("test" in parent || parent.type === "CallExpression") && isCondition(whole)
      );
  }
}

function isDisplay(node: Node): boolean {
  switch (node.type) {
    case "BlockStatement":
      return node.body.every(isDisplay);
    case "ExpressionStatement":
      return isDisplay(node.expression);
    case "ReturnStatement":
      return node.argument !== null && isDisplay(node.argument);
    case "AssignmentExpression":
      return isDisplay(node.right);
    case "IfStatement":
    case "ConditionalExpression":
      return isDisplay(node.consequent) && (!node.alternate || isDisplay(node.alternate));
    case "CallExpression":
      return /^(\$?t|log|info|debug|trace|track)$/.test(calleeName(node) ?? "");
    case "JSXElement":
      return (
        node.openingElement.name.type === "JSXIdentifier" && TEXT_ELEMENT.test(node.openingElement.name.name)
      );
    default:
      return (
        node.type === "TemplateLiteral" ||
        (node.type === "Literal" && /^(string|number)$/.test(typeof node.value))
      );
  }
}

function isPlainText(element: Node | undefined): boolean {
  return (element ? nodesIn(element) : []).every((node) => {
    if (node.type === "VElement") return TEXT_ELEMENT.test(node.rawName);
    return (
      node.type !== "VExpressionContainer" ||
      (directiveOf(node) !== "on" && parentOf(node)?.type === "VAttribute")
    );
  });
}

function boundAttribute(value: Node): string | undefined {
  const attribute = parentOf(parentOf(value) ?? value);
  return attribute?.type === "VAttribute" ? attribute.key.argument?.name : undefined;
}
