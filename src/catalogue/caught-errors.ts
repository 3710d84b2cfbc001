import { ts } from "ts-morph";
import type { Call, Connection } from "./sequelize/connection";
import type { Violation } from "./tables/refusal";

/** The refusals that a migration catches, and with which a change to the watched tables is lost in silence. */
export function silentLosses(connection: Connection): Violation[] {
  const { calls } = connection;
  const changesRows = (call: Call): boolean =>
    call.access.altered.size === 0 && connection.changedBy([call]).length > 0;
  const lastRemedy = calls.findLastIndex(
    (call) => !call.violations && !isUndone(call) && isInHandler(call.writer.site) && changesRows(call),
  );
  return calls.flatMap((call, index) => {
    const { violations = [], transaction, access } = call;
    if (violations.length === 0 || violations[0]?.kind === "aborted" || index < lastRemedy) return [];
    const before = isUndone(call) ? (transaction?.calls ?? []) : [];
    const losesOthers = before.some(
      (other) => !other.violations && changesRows(other) && other.access.writes.length > 0,
    );
    // A row that is there already is no loss, and nor is one whose error the migration has asked for.
    const isDuplicate = violations.every(({ kind }) => kind === "duplicate");
    const losesOwn = changesRows(call) && (isDuplicate ? access.writes.length > 0 : !call.isInspected);
    return losesOthers || losesOwn ? violations : [];
  });
}

function isUndone({ transaction }: Call): boolean {
  return (
    transaction !== undefined && (transaction.ending === "rollback" || transaction.abortedBy !== undefined)
  );
}

function isInHandler(site: ts.Node): boolean {
  const isHandler = (node: ts.Node): boolean =>
    ts.isCatchClause(node) ||
    (ts.isFunctionLike(node) &&
      ts.isCallExpression(node.parent) &&
      node.parent.expression.getText().endsWith(".catch"));
  return ts.findAncestor(site, isHandler) !== undefined;
}
