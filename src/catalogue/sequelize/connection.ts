import { own } from "../../workspace/collections";
import { COSTS } from "../../workspace/limits";
import type { Runtime } from "../javascript/runtime";
import { Thrown, type Value } from "../javascript/objects";
import { promiseOf } from "../javascript/promises";
import { execute, NOTHING, type Result } from "../sql/execute";
import type { Sql } from "../sql/tokens";
import { Access, tablesChangedBy } from "../tables/access";
import type { Database } from "../tables/database";
import { CODES, Refusal, type Violation } from "../tables/refusal";
import type { Table, Writer } from "../tables/table";
import { primitive } from "../values";

import { Transactions, type Transaction } from "./transactions";

/** One call of the database. */
export interface Call {
  turn: number;
  access: Access;
  writer: Writer;
  transaction: Transaction | undefined;
  /** Why it was refused. */
  violations?: Violation[];
  error?: Value;
  /** The migration has looked at what kind of error it got. */
  isInspected?: boolean;
}

const ERROR_CLASSES: Partial<Record<Violation["kind"], string[]>> = {
  duplicate: ["UniqueConstraintError", "ValidationError"],
  "no-parent": ["ForeignKeyConstraintError", "DatabaseError"],
  "still-referenced": ["ForeignKeyConstraintError", "DatabaseError"],
  "no-object": ["UnknownConstraintError", "DatabaseError"],
};

/** One migration's calls of the database. Each runs at once, and is then checked against those that it may overtake. */
export class Connection {
  readonly calls: Call[] = [];
  readonly transactions = new Transactions(this);

  constructor(
    readonly runtime: Runtime,
    readonly db: Database,
  ) {}

  /** Runs `body` as one call, which either happens whole or not at all. */
  send(options: Value | undefined, body: () => Value): Value {
    const { db, runtime, transactions } = this;
    runtime.spend(COSTS.query);
    return promiseOf(runtime, () => {
      const transaction = transactions.given(options);
      const call: Call = {
        turn: ++runtime.run.turn,
        access: (db.access = new Access()),
        writer: db.client.writer(),
        transaction,
      };
      const mark = db.journal.undos.length;
      this.calls.push(call);
      runtime.run.settled.push(call);
      db.isInTransaction = transaction !== undefined;
      try {
        transactions.checkUsable(transaction);
        const result = body();
        if (call.access.risk && runtime.mayThrow(call.access.risk)) throw new Refusal([]);
        return result;
      } catch (error) {
        db.journal.undoSince(mark);
        throw error instanceof Refusal ? this.refuse(call, error) : error;
      } finally {
        transactions.account(call, mark);
        this.checkOrder(call);
      }
    });
  }

  execute(statement: Sql): Result {
    const verb = statement[0]?.kind === "word" ? statement[0].text : "";
    if (!/^(begin|start|commit|end)$/.test(verb)) return execute(this.db, statement);
    // Each query may get another connection of the pool, so there is no telling what such a transaction holds.
    const cause = this.runtime.unknown(`${verb.toUpperCase()} in a query of its own is not evaluated`);
    const opens = verb === "begin" || verb === "start" || this.db.isInTransaction;
    if (this.db.isInTransaction)
      for (const table of this.changedBy(this.calls)) this.db.distrust(table, cause);
    this.db.journal.set(this.db.settings, "local transaction", opens ? cause : undefined);
    return NOTHING;
  }

  /** The watched tables that `calls` have changed, or tried to. */
  changedBy(calls: Call[]): Table[] {
    return tablesChangedBy(calls).filter(({ name }) => this.db.subjectOf(name));
  }

  /** Casts doubt on what `calls` change, since `whole` may end without waiting for the one that is `loose`. */
  abandon(calls: Call[], loose: Call, whole: string): void {
    const cause = this.runtime.unknown(
      `This call is not awaited, so ${whole} may end without it. Await it.`,
      loose.writer.site,
    );
    for (const table of tablesChangedBy(calls)) this.db.distrust(table, cause);
  }

  /** Calls on one connection queue up as they are made. Others race. */
  private checkOrder(call: Call): void {
    for (const other of this.runtime.run.pending as Set<Call>) {
      const isQueued =
        call.transaction && call.transaction.root === other.transaction?.root && other.turn <= call.turn;
      if (isQueued || (call.access.isPlainDelete && other.access.isPlainDelete)) continue;
      this.runtime.spend(
        (call.access.reads.length * other.access.writes.length +
          other.access.reads.length * call.access.writes.length) /
          20,
      );
      const table = call.access.dependenceOn(other.access) ?? other.access.dependenceOn(call.access);
      const reason =
        "This call runs side by side with another that it depends on, so their order is not known. Await the earlier one first.";
      if (table) this.db.distrust(table, this.runtime.unknown(reason));
    }
  }

  private refuse(call: Call, { violations }: Refusal): Thrown {
    const { runtime, db } = this;
    const [first] = violations;
    call.violations = violations;
    if (call.transaction && !db.isMySql) call.transaction.abortedBy ??= call;
    if (!first) return new Thrown(runtime.unknown("the statement may fail"), runtime.site);

    const { kind, detail } = first;
    const classes = [...(ERROR_CLASSES[kind] ?? ["DatabaseError"]), "BaseError", "Error"];
    const unknown = (key: string): Value => runtime.unknown(`the ${key} of an error is not evaluated`);
    const code = db.isMySql ? undefined : CODES[kind];
    const isExact = code && /exists?$/.test(detail) && kind !== "no-object";
    const text = isExact
      ? primitive(detail.replaceAll("the table", "relation").replace(/^the /, ""))
      : unknown("message");
    const inspect = <T>(answer: T, isTelling = true): T => {
      if (isTelling) call.isInspected = true;
      return answer;
    };
    const inspected = (members: Record<string, Value>): Value => ({
      ...runtime.object(),
      fallback: (key) => inspect(own(members, key) ?? unknown(key), key === "name" || key === "code"),
      isInstanceOf: (name) => inspect(classes.includes(name)),
    });
    const parent = inspected({ code: code ? primitive(code) : unknown("code"), message: text });
    const message = kind === "duplicate" ? primitive("Validation error") : text;
    call.error = inspected({
      name: primitive(`Sequelize${classes[0]}`),
      message,
      parent,
      original: parent,
      code: primitive(undefined),
    });
    return new Thrown(call.error, runtime.site);
  }
}
