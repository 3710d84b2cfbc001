// Sequelize's queries, as far as they say which rows a request reaches. The project's own methods on a model are
// entered, so `getById(data.id)` comes down to `findOne({ where: { id } })` with an `id` that the client chose.
import {
  INSERT_HELPER,
  LOADING_METHOD,
  MODEL_NAME,
  PUBLIC_WORDS,
  QUERY_HELPER,
  SECRET_FIELD,
} from "../../conventions/ownership";
import { lineOf } from "../../syntax/locations";
import { nameOf, unwrap } from "../../syntax/nodes";
import type { Invocation } from "../calls";
import { invoke } from "../functions";
import { runCallbacks } from "../unread-calls";
import {
  derived,
  influencesOf,
  leavesOf,
  NOTHING,
  objectOf,
  onlyText,
  partsOf,
  promised,
  type Value,
} from "../value";
import type { Walk } from "../walk";
import { ANY_TABLE, type RowAccess, type RowLog, type Rows } from "./log";

type Action = RowAccess["action"] | "counts";

interface Query {
  action: Action;
  options: Value;
}

/** For each query, what it does and which argument has its options. */
const QUERIES = new Map<string, [Action, number]>([
  ["findOne", ["reads", 0]],
  ["findAll", ["reads", 0]],
  ["findAndCountAll", ["reads", 0]],
  ["count", ["counts", 0]],
  ["update", ["updates", 1]],
  ["increment", ["updates", 1]],
  ["decrement", ["updates", 1]],
  ["restore", ["updates", 0]],
  ["destroy", ["deletes", 0]],
]);
const INSERTS = /^(create|bulkCreate|build|upsert|findOrCreate|findCreateFind)$/;
const ROW_UPDATES = /^(update|save|increment|decrement|restore)$/;
/** The operators under which a value still picks rows. */
const PICKING = /^Op\.(and|or|in|eq|any)$/;

/** A call on a model or on a loaded row. `undefined` for any other. */
export function callWithRows(walk: Walk, log: RowLog, invocation: Invocation): Value | undefined {
  const { node, written, name, receiver, args, isDropped } = invocation;
  if (receiver?.rows) return callOnRow(walk, log, name, receiver);
  const table = receiver?.model?.table ?? tableWritten(log, invocation);
  if (table === undefined) return undefined;
  // Of the calls that lead to a query, the first one on the model is the one to show.
  const at = receiver?.model?.at ?? { file: walk.source.file, line: lineOf(node) };
  const model = { ...receiver, truth: true, model: { table, at } };
  const run = (query: Query | undefined): Value | undefined =>
    query && runQuery(walk, log, query, { table, ...at, isLimited: model.isFromCaller === true });
  const isUsual = !log.schema.mayDefine(table, name);
  if (INSERTS.test(name) || (isUsual && INSERT_HELPER.test(name))) return promised({ truth: true });
  if (name === "scope" || name === "unscoped") return { ...model, isFromCaller: args.length > 0 };
  const known = run(
    queryOfSequelize(invocation) ??
      plainLoad(table, invocation) ??
      (isUsual ? usualHelper(invocation) : undefined),
  );
  if (known) return known;

  const isInherited = written.type === "MemberExpression" && written.object.type === "Super";
  const method = isInherited ? undefined : log.schema.methodOf(table, name, walk.source);
  if (!method) return run(queryByName(invocation));
  const result = log.call(walk, args, () =>
    invoke(walk, node, { ...method, receiver: model }, args, isDropped),
  );
  runCallbacks(walk, invocation, ({ fn }) => !walk.invoked.has(fn));
  return result;
}

function queryOfSequelize({ name, args }: Invocation): Query | undefined {
  const [first = NOTHING, second = NOTHING] = args;
  if (name === "findByPk") return { action: "reads", options: optionsWith("id", first, second) };
  const [action, index = 0] = QUERIES.get(name) ?? [];
  return action && { action, options: args[index] ?? NOTHING };
}

/** A method that only loads, and by nothing that the client chose, is not worth entering. */
function plainLoad(table: string, invocation: Invocation): Query | undefined {
  const { name, args } = invocation;
  const canPick = table !== ANY_TABLE && args.some(({ chosen, members }) => chosen ?? members);
  if (canPick || !LOADING_METHOD.test(name)) return undefined;
  return queryByName(invocation) ?? { action: "reads", options: optionsWith("", derived(args), NOTHING) };
}

/**
 * A helper that all models inherit can limit its query to the user only if it is given the user. Else its name tells
 * all, which halves the time of the walks.
 */
function usualHelper(invocation: Invocation): Query | undefined {
  const isPlain = invocation.args.every(
    (arg) => !influencesOf([arg]).isFromCaller && !arg.members?.has("where"),
  );
  return isPlain ? queryByName(invocation) : undefined;
}

/** `updateById(id, values, options)`, `getAllByKey(column, value, options)` and the like. */
function queryByName({
  name,
  args: [first = NOTHING, second = NOTHING, third = NOTHING],
}: Invocation): Query | undefined {
  const [helper, reads, updates, byKey] = QUERY_HELPER.exec(name) ?? [];
  if (!helper) return undefined;
  const options = byKey
    ? optionsWith(onlyText(first) ?? "", second, third)
    : optionsWith("id", first, updates ? third : second);
  if (reads) return { action: "reads", options };
  return { action: updates ? "updates" : "deletes", options };
}

/** A model that is imported or stored under its name: `Note`, `db.Note`, `this.noteModel`. */
function tableWritten({ schema }: RowLog, { written, receiver }: Invocation): string | undefined {
  if (written.type !== "MemberExpression" || receiver?.chosen || receiver?.self) return undefined;
  const holder = unwrap(written.object);
  const name = nameOf(holder) ?? "";
  const isModelName =
    MODEL_NAME.test(name) || (holder.type === "MemberExpression" && !receiver?.isFromCaller);
  return isModelName ? schema.tableNamed(name) : undefined;
}

function callOnRow(walk: Walk, log: RowLog, name: string, row: Value): Value | undefined {
  if (name !== "destroy" && !ROW_UPDATES.test(name)) return undefined;
  // Writing the user into a row does not make it theirs, so what counts is the row as it was loaded.
  const { isFromCaller, isDenied, rows = [] } = row.others ?? row;
  const isFiltered = isFromCaller === true || isDenied === true;
  for (const loaded of rows.filter(({ isCopy }) => !isCopy))
    log.note(walk, name === "destroy" ? "deletes" : "updates", {
      ...loaded,
      isLimited: loaded.isLimited || isFiltered,
    });
  return promised(row);
}

function optionsWith(column: string, value: Value, options: Value): Value {
  return objectOf([options, ["where", objectOf([[column, value]])]]);
}

function runQuery(
  walk: Walk,
  log: RowLog,
  { action, options }: Query,
  model: Pick<Rows, "table" | "file" | "line" | "isLimited">,
): Value {
  const { members = new Map<string, Value>(), others = NOTHING } = options;
  const where = members.get("where") ?? (options.members ? NOTHING : options);
  const keys = keysIn(log, model.table, where).filter(({ chosen }) =>
    chosen?.some((field) => !SECRET_FIELD.test(field)),
  );
  const conditions = [...members].flatMap(([key, value]) => (key === "transaction" ? [] : value));
  const isNarrowed = model.isLimited || [where, others, ...conditions].flatMap(partsOf).some(narrows);
  const rows: Rows = {
    ...model,
    fields: influencesOf(keys).chosen ?? [],
    isDirect: keys.some(({ plain }) => plain === "request"),
    isLimited: isNarrowed || log.isOwn(where),
  };
  if (action === "updates" || action === "deletes") log.note(walk, action, rows);
  else log.loaded.push(rows);
  if (isNarrowed && members.has("rejectOnEmpty")) log.relate(walk);
  const isRead = action === "reads";
  if (isRead && log.schema.isUsers(model.table) && where.members?.get("id")?.self === "id")
    return promised({ truth: true, self: "user" });
  const loaded = isRead ? [rows] : undefined;
  if (isNarrowed) return promised({ isFromCaller: true, chosen: where.chosen, rows: loaded });
  const { chosen } = influencesOf([...keys, ...leavesOf(where).filter((leaf) => log.isOwn(leaf))]);
  // A request for a row that does not exist gains nothing, so the row is taken to exist.
  return promised({ truth: (isRead && keys.length > 0) || undefined, chosen, rows: loaded });
}

/** The values that `where` compares with a primary or foreign key. */
function keysIn({ schema }: RowLog, table: string, where: Value): Value[] {
  const conditions = alternativesOf([where]);
  const compared = conditions.flatMap(({ members = [] }) =>
    [...members].flatMap(([column, value]) => (schema.isKey(table, column) ? value : [])),
  );
  // A client that sends the whole condition can name any key.
  const sent = conditions.filter(({ plain, elements }) => plain === "request" && !elements);
  return [...sent, ...alternativesOf(compared)].filter(({ members }) => !members);
}

/** `conditions`, and what stands in their lists and under their operators. */
function alternativesOf(conditions: Value[]): Value[] {
  const all = new Set(conditions);
  for (const { members = [], elements = [] } of all) {
    for (const element of elements) all.add(element);
    for (const [key, value] of members) if (PICKING.test(key)) all.add(value);
  }
  return [...all];
}

/** Whether a part of a query's options asks for what is the user's, public, or opened by a secret. */
function narrows({ isFromCaller, isDenied, self, chosen = [], members }: Value): boolean {
  if (isFromCaller || isDenied || self || chosen.some((field) => SECRET_FIELD.test(field))) return true;
  return [...(members ?? [])].some(
    ([key, value]) =>
      PUBLIC_WORDS.test(key) || SECRET_FIELD.test(key) || PUBLIC_WORDS.test(onlyText(value) ?? ""),
  );
}
