import { ANY, type Origin } from "../../values/origin";
import { isInSocket, wordsIn } from "../../syntax/names";
import {
  calleeName,
  keyName,
  nodesIn,
  parentOf,
  receiverOf,
  unwrap,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { keysOf } from "../../checks/right-lists";
import type { SourceFile } from "../../checks/source-file";

/** The ways to the signed-in user and to their roles, as the keys of an origin joined by dots. */
const CURRENT_USER = anyOf(
  /(passport|socket(\.data)?|\$?auth|locals|ctx\.state|use(Auth|User)\w*)\.user\./,
  /(req|request|socket|ctx)\.session\.user\./,
  /(req|socket\.request|^request)\.user\./,
  /((get|use)?(current|loggedIn|signedIn|auth|session)User|me|auth\/getUser|getters\.getUser)\./,
  /(auth\/get(User)?|currentUser|my|(req|^request)\.(session\.)?(user)?)Roles?(\.|$)/,
);
/** What loads a user, or their roles, by their id. */
const OF_USERS = /\b(users?|roles?|account|profile)\b/;
const ROLE_KEY = /^(\w+\/)?\w*roles?(names?)?$/i;
/** What may follow the role on the way to its name. */
const TO_NAME = /^(\*|\d+|name|slug|code|key|title|value|roleName)$/;

/** A text without any of these cannot speak of the current user. */
export const OWN_ROLE_WORDS =
  /(class|extends) \w*Socket\b|(req|request|session|passport|socket|auth|locals|state|data)\??\.user\b|\{[^}\n]*\buser\b[^}\n]*\} = (req|use|ctx)|getUser\b|(current|loggedIn|signedIn|auth|session)User|\bme\??\.|use(Auth|User)|(auth\/get\w*|my|(req|request|session)\.)(user)?role/i;

function anyOf(...ways: RegExp[]): RegExp {
  return new RegExp(`(^|\\.)(${ways.map(({ source }) => source).join("|")})`, "i");
}

/** `this.hasRole("teacher")` and `hasRole(req.user, "teacher")`, or a helper of the file that compares its parameter. */
export function asksOwnRole(source: SourceFile, call: Call): boolean {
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

/** Whether `node` is a role of the current user, its name, or a list of either. */
export function isOwnRole(source: SourceFile, node: Node): boolean {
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
  if (CURRENT_USER.test(keys.join("."))) return true;
  if (node.type === "ThisExpression") {
    const isOwnEntry = path[0] === "userInfo" && isKeyedByOwnId(source, origin);
    return isInSocket(node) && (/^(user|(user)?roles?)$/i.test(path[0] ?? "") || isOwnEntry);
  }
  if (parameter) return keys[0] === "state" && keys[1] === "user" && /(^|\/)auth\b/.test(source.file);
  if (node.type !== "CallExpression") return false;
  // `models.user.getById(this.userId)`, or a socket's `this.getRoles()`.
  const [[id], receiver, name = ""] = [node.arguments, receiverOf(node), calleeName(node)];
  if (!id)
    return (
      receiver?.type === "ThisExpression" && isInSocket(node) && /^get(User|Own|My)?(Roles?)?$/.test(name)
    );
  const model = receiver?.type === "Identifier" ? receiver.name : receiver && keyName(receiver);
  return (
    isOwnId(source, id) && OF_USERS.test(wordsIn(`${model ?? ""} ${name.replace(/(By|For|Of)[A-Z].*/, "")}`))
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
