import { COSTS } from "../../workspace/limits";
import { invoke } from "../javascript/invoke";
import type { Machine } from "../javascript/machine";
import { awaited, promiseOf, Thrown, type Value } from "../javascript/objects";
import type { Database } from "../tables/database";
import { undoAll, type Undo } from "../tables/journal";
import type { Table, Writer } from "../tables/table";
import { Refusal, type Violation } from "../tables/violation";
import { primitive, UNDEFINED } from "../values";
import { option } from "./values";

interface Transaction {
  opener: Writer;
  undos: Undo[];
  written: Set<Table>;
  /** After a refusal, PostgreSQL ignores the rest and turns the commit into a rollback. */
  isAborted: boolean;
  isOpen: boolean;
  parent: Transaction | undefined;
}

/** One migration's statements and transactions. */
export class Connection {
  calls = 0;
  /** What was refused. A refusal `losesNothing` where every row of the statement was there already. */
  readonly refused: { violations: Violation[]; losesNothing: boolean }[] = [];
  private readonly transactions = new Map<Value, Transaction>();
  private readonly open = new Set<Transaction>();

  constructor(
    readonly machine: Machine,
    readonly db: Database,
  ) {}

  /** Runs `body` as one call of the database, which either happens whole or not at all. */
  send(options: Value | undefined, body: () => Value, rowCount = 1): Value {
    const { db, machine } = this;
    this.calls++;
    machine.spend(COSTS.query);
    return promiseOf(() => {
      const transaction = this.transactionOf(options);
      if (transaction?.isOpen === false)
        machine.fail("the transaction has ended and can no longer be used", "Error");
      if (transaction?.isAborted) machine.fail("current transaction is aborted", "SequelizeDatabaseError");
      const mark = db.journal.length;
      db.access.read.clear();
      db.access.written.clear();
      try {
        const result = body();
        this.account(transaction, mark);
        return result;
      } catch (error) {
        db.journal.undoSince(mark);
        if (!(error instanceof Refusal)) throw error;
        throw this.refuse(error, transaction, rowCount);
      }
    });
  }

  /** `sequelize.transaction`, which commits by itself when it is given a callback. */
  transaction(args: Value[]): Value {
    const { machine } = this;
    machine.spend(COSTS.query);
    const callback = args.find(({ kind }) => kind === "function");
    const transaction: Transaction = {
      opener: this.db.client.writer(),
      undos: [],
      written: new Set(),
      isAborted: false,
      isOpen: true,
      parent: this.transactionOf(args[0] === callback ? undefined : args[0]),
    };
    const ending = (commits: boolean) => (): Value => {
      this.end(transaction, commits);
      return promiseOf(() => UNDEFINED);
    };
    const handle = machine.library("transaction", { commit: ending(true), rollback: ending(false) });
    this.transactions.set(handle, transaction);
    this.open.add(transaction);
    return promiseOf(() => {
      if (!callback) return handle;
      try {
        const result = awaited(invoke(machine, callback, [handle]));
        this.end(transaction, true);
        return result;
      } catch (error) {
        if (error instanceof Thrown) this.end(transaction, false);
        throw error;
      }
    });
  }

  /** Rolls back what was never committed, and gives the places that opened a transaction which lost something. */
  close(): Writer[] {
    const abandoned = [...this.open].reverse();
    for (const transaction of abandoned) this.end(transaction, false);
    return abandoned.filter(({ written }) => written.size > 0).map(({ opener }) => opener);
  }

  private transactionOf(options: Value | undefined): Transaction | undefined {
    const given = option(options, "transaction");
    // Unknown options most likely carry the transaction that is open.
    return given?.kind === "unknown" ? [...this.open].at(-1) : given && this.transactions.get(given);
  }

  private end(transaction: Transaction, commits: boolean): void {
    const { doubt } = this.machine;
    if (!transaction.isOpen) return;
    if (doubt && !commits) {
      for (const table of transaction.written) this.db.distrust(table, doubt);
      return;
    }
    transaction.isOpen = false;
    this.open.delete(transaction);
    if (!commits || transaction.isAborted) undoAll(transaction.undos);
    else if (transaction.parent)
      transaction.parent.undos = transaction.parent.undos.concat(transaction.undos);
  }

  private account(transaction: Transaction | undefined, mark: number): void {
    const { db } = this;
    const ownLine = new Set<Transaction>();
    for (let member = transaction; member; member = member.parent) ownLine.add(member);
    for (const other of [...this.open].filter((candidate) => !ownLine.has(candidate))) {
      for (const table of [...other.written].filter((changed) => db.access.read.has(changed))) {
        db.distrust(
          table,
          this.machine.unknown(`it runs outside the open transaction that has changed "${table.name}"`),
        );
      }
    }
    for (const undo of transaction ? db.journal.since(mark) : []) transaction?.undos.push(undo);
    for (const member of ownLine) for (const table of db.access.written) member.written.add(table);
  }

  private refuse(
    { violations, message }: Refusal,
    transaction: Transaction | undefined,
    rowCount: number,
  ): Thrown {
    const { machine } = this;
    const onlyDuplicates = violations.every(({ kind }) => kind === "duplicate");
    this.refused.push({
      violations,
      losesNothing: !transaction && onlyDuplicates && violations.length === rowCount,
    });
    if (transaction) transaction.isAborted = true;
    const name = onlyDuplicates ? "SequelizeUniqueConstraintError" : "SequelizeDatabaseError";
    const error = machine.library("error", { name: primitive(name), message: machine.unknown(message) });
    return new Thrown(error, machine.site);
  }
}
