import { COSTS } from "../../workspace/limits";
import { invoke, method } from "../javascript/invoke";
import { Thrown, type Value } from "../javascript/objects";
import { awaited, promiseOf } from "../javascript/promises";
import { tablesChangedBy } from "../tables/access";
import { undoAll, type Undo } from "../tables/journal";
import { Unsupported } from "../tables/refusal";
import type { Table, Writer } from "../tables/table";
import { UNDEFINED, type Unknown } from "../values";
import type { Call, Connection } from "./connection";
import { allowOnly, option } from "./arguments";

export interface Transaction {
  opener: Writer;
  createdAt: number;
  /** Itself, or the one in which it is a savepoint. */
  root?: Transaction;
  parent: Transaction | undefined;
  calls: Call[];
  undos: Undo[];
  /** After a refusal, PostgreSQL ignores the rest and turns the commit into a rollback. */
  abortedBy?: Call | undefined;
  /** MySQL has committed it for a change to a table, and what follows is on its own. */
  isSpent?: boolean;
  ending?: "commit" | "rollback" | "either";
}

/** The transactions of one migration. */
export class Transactions {
  readonly all = new Map<Value, Transaction>();
  /** The writes that lack the transaction whose changes they need. */
  readonly strays: Call[] = [];
  private readonly open = new Set<Transaction>();

  constructor(private readonly connection: Connection) {}

  /** `sequelize.transaction`, which commits by itself when it is given a callback. */
  begin(args: Value[]): Value {
    const { runtime, db } = this.connection;
    runtime.spend(COSTS.query);
    const callback = args.find(({ kind }) => kind === "function");
    const options = args[0] === callback ? undefined : args[0];
    try {
      allowOnly(options, "autocommit isolationLevel type");
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      this.distrustRest(runtime.unknown("the options of the transaction are not evaluated"));
    }
    const parent = this.given(options);
    const transaction: Transaction = {
      opener: db.client.writer(),
      createdAt: runtime.now(),
      parent,
      calls: [],
      undos: [],
    };
    transaction.root = parent?.root ?? transaction;
    const ending = (how: "commit" | "rollback") => (): Value =>
      promiseOf(runtime, () => {
        if (transaction.ending && transaction.ending !== "either")
          runtime.fail(
            `the transaction has been finished with a ${transaction.ending}, so it takes no ${how}`,
            "Error",
          );
        this.end(transaction, how);
        return UNDEFINED;
      });
    const handle = runtime.library("transaction", {
      commit: method(runtime, "commit", ending("commit")),
      rollback: method(runtime, "rollback", ending("rollback")),
    });
    this.all.set(handle, transaction);
    this.open.add(transaction);
    return promiseOf(runtime, () => {
      if (!callback) return handle;
      try {
        const result = awaited(runtime, invoke(runtime, callback, [handle]));
        awaited(runtime, ending("commit")());
        return result;
      } catch (error) {
        if (error instanceof Thrown && !transaction.ending) this.end(transaction, "rollback");
        throw error;
      }
    });
  }

  given(options: Value | undefined): Transaction | undefined {
    const { runtime } = this.connection;
    const handle = option(options, "transaction");
    if (handle?.kind === "promise") runtime.fail("the transaction is a promise, so an await is missing");
    if (!handle || this.all.has(handle)) return handle && this.all.get(handle);
    if (handle.kind !== "primitive" && this.open.size > 0)
      this.distrustRest(handle.kind === "unknown" ? handle : runtime.unknown("this is no transaction"));
    return [...this.open].at(-1);
  }

  checkUsable(transaction: Transaction | undefined): void {
    const { runtime, db } = this.connection;
    for (let member = transaction; member; member = member.parent) {
      if (member.ending && member.ending !== "either")
        runtime.fail("the transaction has ended and can no longer be used", "Error");
      if (member.abortedBy) db.fail("an earlier error has aborted the transaction", "aborted");
    }
  }

  /** Takes note of a call that has made the journal's entries from `mark` on. */
  account(call: Call, mark: number): void {
    const { db, runtime } = this.connection;
    const { transaction, access } = call;
    if (transaction && db.isMySql && access.altered.size > 0)
      Object.assign(transaction, { isSpent: true, undos: [], calls: [] });
    for (let member = transaction; member && !member.isSpent; member = member.parent) member.calls.push(call);
    if (transaction && !transaction.isSpent)
      for (const undo of db.journal.undos.slice(mark)) transaction.undos.push(undo);

    // A call outside a transaction does not see its changes, or waits for it while it waits for the call.
    for (const other of [...this.open]
      .filter(({ root }) => root !== transaction?.root)
      .flatMap(({ calls }) => calls)) {
      runtime.spend(1 + (access.reads.length * other.access.writes.length) / 20);
      const isLocked = (table: Table): boolean =>
        other.access.altered.has(table) || (access.altered.has(table) && other.access.tables.has(table));
      const table = access.dependenceOn(other.access) ?? [...access.tables].find(isLocked);
      if (!table) continue;
      if (this.connection.changedBy([call]).length > 0) this.strays.push(call);
      db.distrust(
        table,
        runtime.unknown(
          `This call is not given { transaction }, so it does not see what the open transaction has done to "${table.name}". Pass it.`,
        ),
      );
    }
  }

  /** Rolls back what was never committed. */
  close(): void {
    for (const transaction of [...this.open].reverse()) if (!transaction.ending) undoAll(transaction.undos);
    this.open.clear();
    this.forgetLocalSettings();
  }

  private end(transaction: Transaction, how: "commit" | "rollback"): void {
    const { connection } = this;
    const { db, runtime } = connection;
    const doubt = runtime.doubtAbout(transaction);
    const { parent, abortedBy, undos, calls } = transaction;
    // Where it only may be rolled back, the code goes on to throw, or its commit is in doubt too.
    if (doubt && how === "rollback") return;
    if (doubt) for (const table of tablesChangedBy(calls)) db.distrust(table, doubt);
    transaction.ending = doubt ? "either" : how;
    this.open.delete(transaction);
    if (parent && how === "commit")
      Object.assign(parent, { undos: parent.undos.concat(undos), abortedBy: parent.abortedBy ?? abortedBy });
    else if (how === "rollback" || abortedBy) undoAll(undos);
    const loose = how === "commit" ? calls.find((call) => runtime.run.pending.has(call)) : undefined;
    if (loose) connection.abandon(calls, loose, "its transaction");
    if (!parent) this.forgetLocalSettings();
  }

  /** No further statement is evaluated until the transaction ends. */
  private distrustRest(cause: Unknown): void {
    const { journal, settings } = this.connection.db;
    journal.set(settings, "local options", cause);
  }

  private forgetLocalSettings(): void {
    const { journal, settings } = this.connection.db;
    for (const name of settings.names())
      if (name.startsWith("local ")) journal.set(settings, name, undefined);
  }
}
