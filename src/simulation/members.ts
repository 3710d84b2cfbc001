import { MODELS } from "../conventions/care-sockets";
import { ACCOUNT_STATE, KEY_COLUMN, PUBLIC_WORDS } from "../conventions/ownership";
import {
  ADMIN_FLAG,
  SESSION_MEMBERS,
  SESSION_PARTS,
  SHARED_MEMBERS,
  USER_MEMBERS,
} from "../conventions/session";
import { SENDING_FUNCTION } from "../conventions/effects";
import { functionName } from "../syntax/names";
import { isAssigned, keyName, type Node } from "../syntax/nodes";
import { opaque } from "./background";
import { evaluate } from "./expressions";
import { keptAnswersIn } from "./giving-up";
import { ANY_TABLE, copiesOf } from "./rows/log";
import { ADMIN } from "./user";
import { derived, influencesOf, NOTHING, onlyText, type Value } from "./value";
import type { Walk } from "./walk";

/** `object[index]`, where the index is not known. */
export function pickedFrom(walk: Walk, node: Node, object: Value, index: Value): Value {
  if (object.model && object.model.table === undefined) {
    // A function that sends any table that it is asked for is long, and its reads never count.
    const { fn } = walk.frame;
    if (index.chosen && fn && walk.frames.length > 2 && SENDING_FUNCTION.test(functionName(fn) ?? ""))
      walk.setting.rows?.end(walk);
    const isAny = index.chosen && walk.setting.rows?.mayHaveOwner(index) !== false;
    return { model: { table: isAny ? ANY_TABLE : (onlyText(index) ?? "") } };
  }
  const value = memberOf(walk, node, object, undefined);
  const isPicked = !value.plain && !value.rows;
  const { texts } = value.plain ? value : opaque(walk.source, node);
  return { ...value, ...influencesOf([value, index]), texts, isPicked };
}

/** The entry of a constant table, such as the right that `NEEDS[event]` names. */
export function entryOf(walk: Walk, table: Node, key: string): Value | undefined {
  const variable = table.type === "Identifier" ? walk.source.outline.variableOf(table) : undefined;
  const definition = variable?.defs[0]?.node;
  const literal = definition?.type === "VariableDeclarator" ? definition.init : undefined;
  if (
    literal?.type !== "ObjectExpression" ||
    literal.properties.some((entry) => keyName(entry) === undefined)
  )
    return undefined;
  const isOnlyRead = variable?.references.every(
    ({ init, identifier: { parent } }) => init || (parent.type === "MemberExpression" && !isAssigned(parent)),
  );
  if (!isOnlyRead) return undefined;
  const entry = literal.properties.find((property) => keyName(property) === key);
  return entry?.type === "Property" ? evaluate(walk, entry.value) : NOTHING;
}

export function memberOf(walk: Walk, site: Node, object: Value, key: string | undefined): Value {
  const { members, others, elements, self, model } = object;
  const member = key === undefined ? undefined : (members?.get(key) ?? elements?.[Number(key)]);
  if (member) return member;
  if (key === MODELS && !object.plain) return { model: {} };
  if (model && model.table === undefined && key !== undefined)
    return { model: { table: walk.setting.rows?.schema.tableNamed(key) ?? key } };
  if (key === "length" && elements) return { ...derived([object], elements.length > 0), rows: undefined };
  if (self === "session" || self === "user") return ownMemberOf(walk, site, object, key);
  if ((self === "roles" || self === "rights") && key === "name") return object;
  if (others && key !== undefined) return memberOf(walk, site, others, key);
  if (object.rows && key !== undefined) return columnOf(object, key);
  if (!object.plain || members)
    return { ...influencesOf([object]), isPicked: object.isPicked && object.chosen !== undefined };
  const chosen = object.chosen?.map((field) => [field, key].filter(Boolean).join("."));
  return { ...derived([object]), chosen };
}

function ownMemberOf(walk: Walk, site: Node, object: Value, key = ""): Value {
  if (object.self === "user") {
    if (ADMIN_FLAG.test(key)) return walk.ask(ADMIN, site);
    return { self: USER_MEMBERS.get(key), isFromCaller: !ACCOUNT_STATE.test(key) };
  }
  if (SESSION_MEMBERS.has(key)) return { truth: true, self: SESSION_MEMBERS.get(key) };
  if (SESSION_PARTS.test(key)) return object;
  if (keptAnswersIn(walk.source).has(key))
    walk.giveUp(site, `the answer that is kept in ${key} was not followed`);
  return { isFromCaller: !SHARED_MEMBERS.test(key) };
}

/** A key or a count gives no data away. What is public is the user's as much as anybody's. */
function columnOf(row: Value, key: string): Value {
  const influences = influencesOf([row]);
  if (PUBLIC_WORDS.test(key)) return { ...influences, isFromCaller: true, rows: undefined };
  if (/^(id|length|count)$/.test(key) || KEY_COLUMN.test(key)) return { ...influences, rows: undefined };
  // `findAndCountAll` gives `{ rows, count }`.
  return key === "rows" || /^\d+$/.test(key) ? influences : { ...influences, rows: copiesOf(row.rows) };
}
