// Notes the rows that a request changes or gets back, and whether anything on the way has related them to the user.
// The walk is that of a stranger, so `if (note.userId !== this.userId) throw …` already ends it. This file is for the
// conditions that the walk cannot decide, such as `if (note.teamId !== this.user.teamId)` or `if (!note.public)`.
import { SECRET_FIELD } from "../../conventions/ownership";
import { nodesIn, type Node } from "../../syntax/nodes";
import type { Callee } from "../../values/callees";
import type { SourceFile } from "../../checks/source-file";
import { getOrCreate } from "../../workspace/collections";
import { ownedFieldsOf } from "../user";
import { influencesOf, leavesOf, onlyText, type Found, type Value } from "../value";
import type { Walk } from "../walk";

/** The rows that one query selects. */
export interface Rows {
  /** `ANY_TABLE` where the request names it. */
  table: string;
  /** The fields of the request that pick them, by a primary or foreign key. */
  fields: readonly string[];
  /** The request holds the key itself, and no loaded row stands between. */
  isDirect: boolean;
  /** The query asks only for rows that are the user's, or public. */
  isLimited: boolean;
  /** The value holds data of the rows, and is not the rows themselves. */
  isCopy?: true;
  file: string;
  line: number;
}

export const ANY_TABLE = "*";

export interface RowAccess extends Rows {
  action: "reads" | "updates" | "deletes";
  /** A test on the way has related the request to the user. */
  isRelated: boolean;
}

export function copiesOf(rows: readonly Rows[] | undefined): Rows[] | undefined {
  return rows?.map((original) => (original.isCopy ? original : { ...original, isCopy: true }));
}

/** What a walk needs to know about the project's tables. */
export interface Schema {
  /** The table that a model of this name stands for. */
  tableNamed(name: string): string | undefined;
  isKey(table: string, column: string): boolean;
  hasOwner(table: string): boolean | undefined;
  isUsers(table: string): boolean;
  /** Whether the model may have such a method of its own, and not only an inherited one. */
  mayDefine(table: string, name: string): boolean;
  /** A method that the project has given to the model. */
  methodOf(table: string, name: string, from: SourceFile): Found | undefined;
  /** The function behind `callee`, if its file may query a table. */
  queryingFunction(from: SourceFile, callee: Callee): Found | undefined;
}

export class RowLog {
  readonly accesses: RowAccess[] = [];
  /** Also those that are only looked at. */
  readonly loaded: Rows[] = [];
  /** Whether some way was left, since it could not be told what it relates. */
  isIncomplete = false;
  private tests = 0;
  /** For a field of the request, the tables with whose names it has been compared. */
  private readonly listed = new Map<string, string[]>();

  /** @param owned are the fields in which the request names the user, or a row of theirs. */
  constructor(
    readonly schema: Schema,
    private readonly owned: readonly string[] = [],
  ) {}

  isOwn({ isFromCaller, self, chosen }: Value): boolean {
    return (
      isFromCaller === true ||
      self !== undefined ||
      (chosen ?? []).some((field) => this.owned.includes(field))
    );
  }

  compare({ chosen = [] }: Value, name: Value): void {
    const text = chosen.length > 0 ? onlyText(name) : undefined;
    const table = text && this.schema.tableNamed(text);
    if (table) for (const field of chosen) getOrCreate(this.listed, field, () => []).push(table);
  }

  /** Whether `name` can be a table with owners. After `["colour", "font"].includes(data.table)`, it is taken to be one of those. */
  mayHaveOwner({ chosen = [] }: Value): boolean {
    const tables = chosen.flatMap((field) => this.listed.get(field) ?? []);
    return tables.length === 0 || tables.some((table) => this.schema.hasOwner(table) !== false);
  }

  note({ path }: Walk, action: RowAccess["action"], rows: Rows): void {
    if (!path) return;
    const isChecked = isAmong(rows.fields, path.checked);
    this.accesses.push({ ...rows, action, isRelated: isChecked || path.isRelated });
  }

  relate({ path }: Walk): void {
    this.tests++;
    if (path) path.isRelated = true;
  }

  /** Something on this way may relate the request to the user. No finding can come of it, so it ends here. */
  leave(walk: Walk): void {
    this.tests++;
    if (walk.path && !walk.path.isRelated) this.end(walk);
  }

  end(walk: Walk): void {
    this.isIncomplete = true;
    walk.path = undefined;
  }

  /** `value` goes back to the user. */
  send(walk: Walk, value: Value): void {
    const filtered = leavesOf(value).flatMap((leaf) =>
      leaf.isFromCaller || leaf.isDenied ? (leaf.rows ?? []) : [],
    );
    for (const rows of value.rows ?? [])
      this.note(walk, "reads", filtered.includes(rows) ? { ...rows, isLimited: true } : rows);
  }

  /** The way goes on only if `condition`, which the walk cannot decide, has come out right. */
  test(walk: Walk, condition: Value): void {
    const { chosen = [], plain, isDenied, isFromCaller } = condition;
    const foreign = chosen.filter((field) => !this.owned.includes(field));
    const isAboutRow =
      (chosen.length > 0 && isFromCaller === true) ||
      (foreign.length > 0 && (this.isOwn(condition) || (isDenied === true && !plain)));
    const isRepeated = !isDenied && isAmong(foreign, walk.path?.checked ?? []);
    if (isAboutRow || (!plain && chosen.some((field) => SECRET_FIELD.test(field)))) this.relate(walk);
    else if (isFromCaller || isRepeated) this.leave(walk);
  }

  /** Runs a helper. If it has checked on some of its ways, it had its reasons for the others, such as a missing row. */
  call<T>(walk: Walk, args: Value[], run: () => T): T {
    const [asked, { tests }] = [walk.asked.length, this];
    const result = run();
    const failed = walk.asked
      .slice(asked)
      .flatMap(({ question, answer }) => (answer ? [] : ownedFieldsOf(question)));
    const fields = [...failed, ...(this.tests > tests ? (influencesOf(args).chosen ?? []) : [])];
    if (walk.path && fields.length > 0) walk.path.checked = [...new Set([...walk.path.checked, ...fields])];
    return result;
  }

  /** Runs both `arms` of such a condition. */
  branch(walk: Walk, condition: Value, arms: (Node | null)[], run: () => Value): Value {
    if (condition.chosen || arms.some(hasEffect)) this.test(walk, condition);
    const [asked, { tests }] = [walk.asked.length, this];
    const value = run();
    const hasCheck = this.tests > tests || walk.asked.slice(asked).some(({ answer }) => answer === false);
    if (!walk.path || !hasCheck) return value;
    // In `if (data.id) check(); … if (data.id) update();` no request passes the check by and gets to the update.
    if (!condition.chosen) this.leave(walk);
    else if (!arms.every((arm) => !arm || endsInJump(arm)))
      walk.path.checked = [...new Set([...walk.path.checked, ...condition.chosen])];
    return value;
  }
}

function isAmong(fields: readonly string[], others: readonly string[]): boolean {
  return others.some((other) => fields.some((field) => other === "" || `${field}.`.startsWith(`${other}.`)));
}

function hasEffect(arm: Node | null): boolean {
  return arm !== null && nodesIn(arm).some(({ type }) => /Statement$|^(Call|Assignment)/.test(type));
}

function endsInJump(arm: Node): boolean {
  const last = arm.type === "BlockStatement" ? arm.body.at(-1) : arm;
  return last?.type === "ReturnStatement" || last?.type === "ThrowStatement";
}
