/*
 * Tells the role of the user who is signed in from that of any other user, by the way to it:
 * `req.user.role` is theirs, and `data.user.role` or `users[0].role` is not.
 */
import {
  AUTH_MODULE,
  CURRENT_USER,
  OWN_ID,
  ROLE_KEY,
  ROLE_NAME_KEY,
  ROLE_QUESTION,
  SOCKET_USER,
  USER_CACHE,
  USER_LOADER,
} from "../../conventions/roles";
import { ANY, type Origin } from "../../values/origin";
import { isInSocket, wordsIn } from "../../syntax/names";
import {
  calleeName,
  nameOf,
  nodesIn,
  parentOf,
  receiverOf,
  unwrap,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { keysOf } from "../../checks/right-lists";
import type { SourceFile } from "../../checks/source-file";

/** `this.hasRole("teacher")` and `hasRole(req.user, "teacher")`, or a helper of the file that compares its parameter. */
export function asksOwnRole(source: SourceFile, call: Call): boolean {
  if (!ROLE_QUESTION.test(wordsIn(calleeName(call) ?? ""))) return false;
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
        role >= 0 &&
        keys.slice(role + 1).every((key) => ROLE_NAME_KEY.test(key)) &&
        isCurrentUsers(source, origin)
      );
    });
}

function isCurrentUsers(source: SourceFile, origin: Origin): boolean {
  const { node, path, parameter } = origin;
  const keys = keysOf(origin).filter((key) => key !== "value" && key !== "");
  // The element of a list is anyone, and so is a user whom the client sends.
  const role = keys.findLastIndex((key) => ROLE_KEY.test(key));
  if (keys.slice(0, Math.max(role, 0)).some((key) => key === ANY && !keys.includes(USER_CACHE))) return false;
  if (CURRENT_USER.test(keys.join("."))) return true;
  if (node.type === "ThisExpression") {
    const isOwnEntry = path[0] === USER_CACHE && isKeyedByOwnId(source, origin);
    return isInSocket(node) && (SOCKET_USER.member.test(path[0] ?? "") || isOwnEntry);
  }
  if (parameter) return keys[0] === "state" && keys[1] === "user" && AUTH_MODULE.test(source.file);
  if (node.type !== "CallExpression") return false;
  // `models.user.getById(this.userId)`, or a socket's `this.getRoles()`.
  const [[id], receiver, name = ""] = [node.arguments, receiverOf(node), calleeName(node)];
  if (!id) return receiver?.type === "ThisExpression" && isInSocket(node) && SOCKET_USER.method.test(name);
  const model = nameOf(receiver);
  return (
    isOwnId(source, id) &&
    USER_LOADER.test(wordsIn(`${model ?? ""} ${name.replace(/(By|For|Of)[A-Z].*/, "")}`))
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
  return (
    (keys === `.${OWN_ID}` && isInSocket(origin.node)) || (keys.endsWith(".id") && CURRENT_USER.test(keys))
  );
}
