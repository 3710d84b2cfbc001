import { calleeName, isFunction, nodesIn, unwrap, type Call } from "../syntax/nodes";
import { effectOf, saysNo } from "./effects";

/** Whether `call` tells the user that they are refused: a toast, a 403, or an error for a callback. */
export function isRefusal(call: Call): boolean {
  const name = calleeName(call) ?? "";
  const written = unwrap(call.callee);
  const isMessage =
    effectOf({ written, name, receiver: written.type === "MemberExpression" ? {} : undefined }) === "reply" ||
    /^(next|\$?emit|send|sendStatus)$/.test(name);
  const parts = isMessage ? nodesIn(call) : [];
  return parts.some(saysNo) && !parts.some(isFunction);
}
