import { stringValue, unwrap, type Node } from "../syntax/nodes";
import type { Invocation } from "./calls";
import { chainOf } from "./writes";

/**
 * What a call does, by its name. A `reply` goes to the user, and is work only if it carries data.
 * A `note` is a log line, a metric or the bookkeeping of a transaction.
 */
export type Effect = "note" | "reply" | "pure" | "read" | "write" | "unknown";

const NOTE_TAKER = /^_?(console|log|logger|logging|metrics?|telemetry|tracer|span|sentry|statsd|audit\w*)$/i;
const NOTE =
  /^(log|debug|trace|verbose|info|warn)([A-Z]\w*)?$|^(audit\w*|transaction|commit|rollback|afterCommit|preventDefault|stopPropagation)$/;
const REPLY =
  /toast|^(\$?alert|\$notify|callback|cb|ack|done|reject|reply|respond|(send|show|emit)(Error|Warning|Message))$/i;
const RESPONSE = /^(res|response|reply|\$?toast)$/;
const PURE_HOLDER = /^(Object|Array|JSON|Math|Number|String|Date|Buffer|path|crypto|_)$/;
const PURE =
  /^(String|Number|parseInt|parseFloat|isNaN|Error|\$?t|trim|join|split|slice|concat|replace(All)?|(starts|ends)With|to(Lower|Upper)Case|toString|test|match)$/;
const READ =
  /^_?(get|find|fetch|load|read|count|list|lookup|exists|is|has|can|may|validate|check|assert|ensure|verify|parse|require|sanitize|normali[sz]e)(?![a-z])/;
const WRITE =
  /^_?(add|create|insert|upsert|update|set|save|write|delete|destroy|remove|reset|bulk|increment|decrement|truncate|publish|send|emit|broadcast|upload|import|copy|assign|close|purge|wipe|clear|unlink|rename|restore|grant|revoke|findOrCreate)(?![a-z])/;
const SUBJECT = "(Access|Admin|Rights?|Permissions?|Owner(ship)?|Roles?|Allowed|Authori[sz]ed)";
const GUARD = new RegExp(`^((require|assert|ensure|demand|enforce)\\w*${SUBJECT}\\w*|authori[sz]e)$`);
const CHECK = new RegExp(`^((is|has|check|verify)\\w*${SUBJECT}(For|To|Of)?|(can|may|owns)([A-Z]\\w*)?)$`);
const REFUSAL =
  /denied|forbidden|unauthori[sz]ed|not (be )?(allowed|permitted|authori[sz]ed)|(no|missing|insufficient|lack\w*|n[o']t have)( \w+){0,2} (access|permissions?|rights?|privileges?)|\b(only admins?|admins? only|you (may not|cannot|can't))\b/i;

/** Each match of `REFUSAL` has one of these, and few other texts do. */
const REFUSAL_STEM = /denied|forbid|authori|allow|permi|access|right|privilege|admin|you/i;

export function effectOf({
  written,
  name,
  receiver,
}: Pick<Invocation, "written" | "name" | "receiver">): Effect {
  const { root, keys } = chainOf(written);
  const holders = receiver
    ? [root.type === "Identifier" ? root.name : "", ...keys.slice(0, -1)].map((key) => key ?? "")
    : [];
  // A table of logs is read and cleared like any other.
  const isStored = holders.includes("models") && !/^(add|create)$/.test(name);
  if (!isStored && (holders.some((holder) => NOTE_TAKER.test(holder)) || NOTE.test(name))) return "note";
  const isToOwnSocket = name === "emit" && receiver?.self === "session";
  if (isToOwnSocket || REPLY.test(name) || holders.some((holder) => RESPONSE.test(holder))) return "reply";
  if (PURE_HOLDER.test(holders[0] ?? "") || PURE.test(name)) return "pure";
  if (WRITE.test(name)) return "write";
  return READ.test(name) ? "read" : "unknown";
}

/** For a function that cannot be read: whether its name says that it throws for those without access. */
export function isNamedLikeGuard(name: string): boolean {
  return GUARD.test(name);
}

/** For a function that cannot be read: whether its name says that it answers who has access. */
export function isNamedLikeCheck(name: string): boolean {
  return CHECK.test(name);
}

/** For a function that cannot be read: whether its name says that it throws. */
export function isNamedLikeRefusal(name: string): boolean {
  return /^(deny|refuse|forbid(den)?|throw|raise|fail)([A-Z]\w*)?$/.test(name);
}

/** Whether `node` is a text or a status that tells a user off. */
export function saysNo(node: Node): boolean {
  const bare = unwrap(node);
  if (bare.type === "Literal" && (bare.value === 401 || bare.value === 403)) return true;
  const text =
    bare.type === "TemplateLiteral"
      ? bare.quasis.map(({ value }) => value.cooked).join(" ")
      : stringValue(bare);
  const name = bare.type === "Identifier" ? bare.name : undefined;
  const words = text ?? name ?? "";
  return REFUSAL_STEM.test(words) && REFUSAL.test(words.replace(/([a-z])([A-Z])|[_.-]/g, "$1 $2"));
}
