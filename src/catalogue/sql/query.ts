import type { WithStatement } from "pgsql-ast-parser";
import type { Database } from "../tables/database";
import { Unsupported } from "../tables/violation";
import { Writes } from "../tables/writes";
import { tableName, type Frame, type Relation } from "./frame";
import { isModification, modify, targetOf } from "./modify";
import { select } from "./select";

/** Runs a statement that gives rows, whether it reads or writes. */
export function query(statement: WithStatement["in"], frame: Frame): Relation {
  return isModification(statement) ? modify(statement, frame) : select(statement, frame);
}

export function runWith(statement: WithStatement, outer: Frame): Relation {
  const named = new Map(outer.named);
  const frame = { ...outer, named };
  const { written } = outer.db.access;
  // All parts see the tables as they were before any of them wrote, which running them in turn does not give.
  const inTurn = (part: WithStatement["in"]): Relation => {
    const changed = [...written].map(({ name }) => `"name":"${name}"`);
    if (changed.some((mention) => JSON.stringify(part, withoutValues).includes(mention))) {
      throw new Unsupported("a WITH query that reads what it writes is not evaluated");
    }
    return query(part, frame);
  };
  const run = (): Relation => {
    for (const { alias, statement: part } of statement.bind) named.set(alias.name, inTurn(part));
    return inTurn(statement.in);
  };
  const parts = [...statement.bind.map((binding) => binding.statement), statement.in];
  const targets = parts.filter(isModification).map((part) => tableName(targetOf(part)));
  return targets.length > 1 ? asOneStatement(outer.db, targets, run) : run();
}

function asOneStatement(db: Database, targets: string[], run: () => Relation): Relation {
  let result;
  db.defersForeignKeys = true;
  try {
    result = run();
  } finally {
    db.defersForeignKeys = false;
  }
  const writes = new Writes(db);
  writes.checkForeignKeys(targets.map((name) => db.table(name)));
  writes.finish();
  return result;
}

function withoutValues(key: string, value: unknown): unknown {
  return key === "value" && typeof value === "object" && value !== null && "kind" in value
    ? undefined
    : value;
}
