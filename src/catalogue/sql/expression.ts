import { UUID_FUNCTION } from "../../conventions/migrations";
import { coerce, typeNamed, type DataType } from "../tables/coerce";
import { derive, isNullish, NULL, primitive, type Cell } from "../values";
import { call, now } from "./functions";
import {
  and,
  BOOLEAN,
  compare,
  constant,
  INTEGER,
  isTrue,
  not,
  or,
  strict,
  TEXT,
  typed,
  unified,
} from "./operators";
import type { Expression, Reader, Rows, Scope } from "./reader";
import { query, seesQuery } from "./select";

// Reads an expression by recursive descent, and checks its types at once. The result is a function: that of `a + 1` adds 1
// to the column `a` of whichever row is current.

const ANY: DataType = { type: "any" };
const NEGATABLE = ["in", "like", "ilike", "between"];
/** Names that look like a column, and are none. */
const SYSTEM_NAME = /^(ctid|oid|tableoid|[xc]m(in|ax)|(current|session)_\w+|localtime\w*|isnull|notnull)$/;

export function condition(sql: Reader): Expression {
  return typed(sql, expression(sql), BOOLEAN);
}

export function expression(sql: Reader, operator: "or" | "and" = "or"): Expression {
  // Most are one value in a long list.
  if (sql.next?.cell && (sql.sees(",", 1) || sql.sees(")", 1))) return primary(sql);
  const read = (): Expression => (operator === "or" ? expression(sql, "and") : negation(sql));
  const first = read();
  const operands = [first];
  while (sql.takes(operator)) operands.push(read());
  return operands.length === 1 ? first : linked(sql, operator, operands);
}

function linked(sql: Reader, operator: "or" | "and", operands: Expression[]): Expression {
  const all = operands.map((operand) => typed(sql, operand, BOOLEAN));
  return {
    ...truth(sql, () => (operator === "or" ? or : and)(all.map(({ value }) => value())), all.length),
    equalities: operator === "and" ? all.flatMap(({ equalities = [] }) => equalities) : [],
  };
}

function truth({ db }: Reader, compute: () => Cell, cost = 1): Expression {
  return {
    as: BOOLEAN,
    value() {
      db.spend(cost);
      return compute();
    },
  };
}

function negated(sql: Reader, operand: Expression, applies: unknown): Expression {
  const { value } = typed(sql, operand, BOOLEAN);
  return applies ? truth(sql, () => not(value())) : operand;
}

function negation(sql: Reader): Expression {
  if (sql.takes("not")) return negated(sql, negation(sql), true);
  const left = sum(sql);
  const isNegated = sql.takes("not");
  const word = isNegated ? sql.expect(...NEGATABLE) : sql.takes(...NEGATABLE, "is", "= any");
  const operator = word ?? sql.takes("=", "<>", "!=", "<", "<=", ">", ">=")?.replace("!=", "<>");
  if (!operator) return left;
  if (operator === "is") return test(sql, left);
  if (operator === "between") {
    const bounds = [
      compared(sql, ">=", left, [sum(sql)]),
      compared(sql, "<=", left, [sum(sql.after("and"))]),
    ];
    return negated(sql, linked(sql, "and", bounds), isNegated);
  }
  if (operator !== "in" && operator !== "= any")
    return negated(sql, compared(sql, operator, left, [sum(sql)]), isNegated);
  const members = (): Expression[] => (operator === "in" ? sql.list(() => expression(sql)) : array(sql));
  const isMember = sql.parenthesized(() =>
    seesQuery(sql) ? among(sql, [left]) : compared(sql, "=", left, members()),
  );
  return negated(sql, isMember, isNegated);
}

function test(sql: Reader, operand: Expression): Expression {
  const [isNegated, wanted] = [sql.takes("not"), sql.expect("null", "true", "false")];
  const { value } = wanted === "null" ? operand : typed(sql, operand, BOOLEAN);
  if (operand.parameter && !operand.as) sql.unsupported("a parameter without a type");
  const holds = truth(sql, () => {
    const cell = value();
    if (cell.kind === "unknown" && !(wanted === "null" && cell.present)) return derive(cell);
    return primitive(wanted === "null" ? isNullish(cell) : isTrue(wanted === "true" ? cell : not(cell)));
  });
  return negated(sql, holds, isNegated);
}

/** Whether the comparison holds with any of `members`. */
function compared(sql: Reader, operator: string, left: Expression, members: Expression[]): Expression {
  // It may then take another type for each member.
  if (!left.as && members.some(({ as }) => !as) && members.some(({ as }) => as))
    sql.unsupported("a value without a type in a mixed list");
  const { as, all } = unified(sql, [left, ...members]);
  const [own = left, other = own] = all;
  const others = all.slice(1);
  if (operator.endsWith("like")) typed(sql, { as, value: own.value }, TEXT);
  const holds = (): Cell => or(others.map(({ value }) => compare(sql.db, operator, own.value(), value())));
  const equalities: Expression["equalities"] = operator === "=" ? [[own, others]] : [];
  if (operator === "=" && others.length === 1) equalities.push([other, [own]]);
  return { ...truth(sql, holds, 1 + others.length / 2), equalities };
}

function among(sql: Reader, row: Expression[]): Expression {
  const { columns, run } = query(sql);
  if (columns.length !== row.length) sql.unsupported("a subquery with another number of columns");
  const own = row.map(
    (left, at) => unified(sql, [left, { as: columns[at]?.as ?? TEXT, value: () => NULL }]).all[0] ?? left,
  );
  const equals = (cells: Cell[]): Cell =>
    and(own.map(({ value }, at) => compare(sql.db, "=", value(), cells[at] ?? NULL)));
  return truth(sql, () => {
    const { rows, rest } = run();
    return or([...rows.map(equals), ...(rest ? [rest] : [])]);
  });
}

/** `(a)`, or `(a, b) IN (…)`. */
function enclosed(sql: Reader): Expression {
  const row = sql.tuple(() => expression(sql));
  if (row[0] && row.length === 1) return row[0];
  const isNegated = sql.expect("in", "not in") !== "in";
  const equalsNext = (): Expression => {
    const others = sql.tuple(() => expression(sql));
    if (others.length !== row.length) sql.unsupported();
    return linked(
      sql,
      "and",
      row.map((left, at) => compared(sql, "=", left, others.slice(at, at + 1))),
    );
  };
  const isMember = sql.parenthesized(() =>
    seesQuery(sql) ? among(sql, row) : linked(sql, "or", sql.list(equalsNext)),
  );
  return negated(sql, isMember, isNegated);
}

function choice(sql: Reader): Expression {
  const [subject] = sql.sees("when") ? [] : unified(sql, [expression(sql)]).all;
  const [tests, results]: [Expression[], Expression[]] = [[], []];
  do {
    sql.expect("when");
    tests.push(subject ? compared(sql, "=", subject, [expression(sql)]) : condition(sql));
    results.push(expression(sql.after("then")));
  } while (sql.sees("when"));
  const otherwise = sql.takes("else") ? expression(sql) : constant(NULL);
  sql.expect("end");
  const { as, all } = unified(sql, [...results, otherwise]);
  function value(): Cell {
    for (const [at, result] of all.entries()) {
      const holds = tests[at]?.value() ?? primitive(true);
      if (holds.kind === "unknown") return derive(holds);
      if (isTrue(holds)) return result.value();
    }
    return NULL;
  }
  return { as, name: sql.db.isMySql ? undefined : (otherwise.name ?? "case"), value };
}

/** The members of `ARRAY[…]`, or of a list that is bound, which stands as `[…]`. */
export function array(sql: Reader): Expression[] {
  const isBound = sql.expect("array [", "[") === "[";
  const members = isBound && sql.sees("]") ? [] : sql.list(() => expression(sql));
  sql.expect("]");
  if (!sql.takes("::"))
    return isBound ? members : unified(sql, members).all.map(({ as, value }) => ({ as, value }));
  const type = dataType(sql, false);
  sql.expect("[ ]");
  return members.map((member) => cast(sql, member, type));
}

function sum(sql: Reader): Expression {
  const { db } = sql;
  let result = operand(sql);
  for (let operator; (operator = sql.takes("+", "-", "||"));) {
    const [left, right, sign] = [result, operand(sql), operator === "-" ? -1 : 1];

    const as = operator === "||" ? TEXT : INTEGER;
    // Text is joined with a number as it is, but `||` means OR in MySQL.
    const isJoin =
      as === TEXT && !db.isMySql && [left, right].some((side) => (side.as ?? TEXT).type === "text");
    const [a = left, b = right] = [left, right].map((side) => (side.as ? side : typed(sql, side, as)));
    if (!isJoin && (as === TEXT || [a, b].some((side) => side.as?.type !== "integer")))
      sql.unsupported(`this ${operator}`);
    const value = (): Cell => {
      const cells = [a.value(), b.value()];
      return strict(cells, (x, y) => {
        db.spend(`${x}${y}`.length);
        return isJoin
          ? primitive(`${x}${y}`, cells[1]?.origin ?? cells[0]?.origin)
          : Number(x) + sign * Number(y);
      });
    };
    result = { as: isJoin ? TEXT : ([a, b].find((side) => side.as?.name === "bigint")?.as ?? as), value };
  }
  return result;
}

export function operand(sql: Reader): Expression {
  let result = primary(sql);
  while (sql.takes("::")) result = cast(sql, result, dataType(sql));
  return result;
}

function primary(sql: Reader): Expression {
  const { db, next: token } = sql;
  if (token?.cell) {
    const { cell, parameter } = token;
    sql.at++;
    if (cell.kind === "unknown")
      return constant(cell, cell.type === "integer" && !parameter ? INTEGER : undefined);
    if (parameter) {
      const given = {
        ...constant(isNullish(cell) || db.isMySql ? cell : { ...cell, value: String(cell.value) }),
        parameter,
      };
      return parameter.as && !db.isMySql ? { ...typed(sql, given, parameter.as), isConstant: false } : given;
    }
    if (typeof cell.value === "number")
      return constant(cell, Number.isInteger(cell.value) ? INTEGER : typeNamed("numeric"));
    return constant(cell, typeof cell.value === "boolean" ? BOOLEAN : undefined);
  }
  const number = sql.sees("-") && !sql.sees("::", 2) ? sql.tokens[sql.at + 1] : undefined;
  if (number?.cell?.kind === "primitive" && Number.isInteger(number.cell.value) && !number.parameter)
    return constant(primitive(-Number(sql.after("-").literal())), INTEGER);
  const keyword = sql.takes("null", "true", "false");
  if (keyword) return keyword === "null" ? constant(NULL) : constant(primitive(keyword === "true"), BOOLEAN);
  if (sql.takes("exists")) {
    const { run } = sql.parenthesized(() => query(sql));
    const exists = ({ rows, rest }: Rows<Cell[]>): Cell =>
      (rows.length > 0 ? undefined : rest) ?? primitive(rows.length > 0);
    return { as: BOOLEAN, name: "exists", value: () => exists(run()) };
  }
  if (sql.takes("cast"))
    return sql.parenthesized(() => cast(sql, expression(sql), dataType(sql.after("as"))));
  if (sql.sees("array [") || sql.sees("[")) {
    array(sql);
    return {
      as: typeNamed("array"),
      value: () => ({ ...db.client.unknown("it is an array"), present: true }),
    };
  }
  if (sql.sees("(")) return seesQuery(sql, 1) ? subquery(sql) : enclosed(sql);
  if (sql.takes("case")) return choice(sql);
  if (db.isMySql && sql.takes("values")) return sql.parenthesized(() => reference(sql, "excluded"));
  // A function is known by its name, whichever schema has it.
  const qualified = sql.sees(".", 1) && sql.sees("(", 3) ? sql.tokens[sql.at + 2] : undefined;
  if (qualified && (sql.sees("pg_catalog") || UUID_FUNCTION.test(qualified.text))) sql.at += 2;
  if (sql.next?.kind === "word" && sql.sees("(", 1)) return call(sql, sql.name(true).toLowerCase());
  return sql.takes("current_timestamp", "current_date", "localtimestamp") ? now(sql) : reference(sql);
}

/** The one value of a query. Its NULL remembers what `WHERE name = 'x'` looked for. */
function subquery(sql: Reader): Expression {
  const { columns, run } = sql.parenthesized(() => query(sql));
  const sought = sql.sees("=", -3) ? sql.tokens[sql.at - 2]?.cell : undefined;
  if (columns.length !== 1) sql.refuse("a subquery that is used as a value must have one column");
  const value = (): Cell => {
    const { rows, rest } = run();
    if (rows.length > 1)
      sql.db.fail("a subquery that is used as a value returns more than one row", "many-rows");
    sql.db.access.risk ??= rest;
    return rows[0]?.[0] ?? rest ?? (sought?.kind === "primitive" ? { ...NULL, sought } : NULL);
  };
  return { as: columns[0]?.as ?? TEXT, name: columns[0]?.name, value };
}

function reference(sql: Reader, table?: string): Expression {
  const first = sql.name();
  const [alias, written] = sql.takes(".") ? [first, sql.name(true)] : [table, first];
  let isName = false;
  for (let scope: Scope | undefined = sql.scope; scope; scope = scope.outer) {
    const sources = scope.sources.filter((source) => (alias ?? source.alias) === source.alias);
    const holders = sources.filter(({ columns }) => columns.has(sql.columnIn(columns, written)));
    const [source, second] = holders.length > 0 ? holders : sources.filter(({ isOpen }) => isOpen);
    isName ||= sources.some((other) => other.alias === written);
    if (!source) continue;
    if (second && holders.length > 0) sql.refuse(`the column name "${written}" is ambiguous`);
    const name = sql.columnIn(source.columns, written);
    const missing = (): Cell =>
      holders.length > 0 ? NULL : sql.db.client.unknown(`the column "${name}" is not known`);
    const value = (): Cell => (source.current ? (source.current.cells.get(name) ?? missing()) : NULL);
    scope.uses++;
    return { as: source.columns.get(name) ?? ANY, name: written, column: { source, name }, value };
  }
  if (isName || SYSTEM_NAME.test(written)) sql.unsupported(written);
  sql.refuse(`the column "${written}" does not exist`, "no-column");
  return constant(NULL, ANY);
}

function cast(sql: Reader, given: Expression, as: DataType): Expression {
  const { value, as: from } = given.as ? given : typed(sql, given, as);
  const isPlain =
    from?.type === as.type || from?.type === "text" || (as.type === "text" && from?.type !== "any");
  if (!isPlain || as.maxLength) sql.unsupported("this cast");
  const convert = (): Cell => {
    const cell = coerce(sql.db, value(), as);
    return typeof cell === "string" ? sql.db.fail(cell) : cell;
  };
  return { as, name: given.name ?? as.name, value: convert };
}

export function dataType(sql: Reader, mayBeArray = true): DataType {
  if (sql.takes("enum")) return { type: "enum", labels: sql.tuple(() => String(sql.literal())) };
  const name = sql.takes("character varying")
    ? "varchar"
    : (sql.takes("double precision") ?? sql.qualifiedName());
  const [length] = sql.sees("(") ? sql.tuple(() => Number(sql.literal())) : [];
  while (sql.takes("with time zone", "without time zone", "unsigned"));
  while (sql.db.isMySql && sql.takes("character set", "collate")) collation(sql);
  if (mayBeArray && sql.takes("[ ]")) return typeNamed("array");
  const key = name.toLowerCase();
  if (sql.db.isMySql && (key === "char" || (key === "tinyint" && length === 1)))
    return key === "char" ? typeNamed("varchar", length) : BOOLEAN;
  if (!sql.db.isMySql && /^(tiny|medium|long|datetime)/.test(key)) sql.unsupported(`the type ${key}`);
  return sql.db.enums.get(name) ?? typeNamed(key, length);
}

/** Only those of MySQL's collations and character sets are modelled that ignore letter case. */
export function collation(sql: Reader): void {
  if (/bin|_cs/.test(sql.name())) sql.unsupported("this collation");
}
