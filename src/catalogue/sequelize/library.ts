import { getOrCreate } from "../../workspace/collections";
import type { Runtime } from "../javascript/runtime";
import { native, textOf, type Call, type ObjectValue, type Value } from "../javascript/objects";
import { concatenate } from "../javascript/text";
import { primitive, UNDEFINED } from "../values";

/** `Op.in` is a symbol. Here it is the text "in" after a character that no column name has. */
export const OPERATOR_MARK = "\uE001";

/** What an object of Sequelize's stands for: a helper such as `literal`, or a data type such as `STRING`. */
export interface Marker {
  is: string;
  args: Value[];
}

const DATA_TYPE =
  /^(STRING|CHAR|(CI)?TEXT|(TINY|SMALL|MEDIUM|BIG)INT|INTEGER|FLOAT|DOUBLE|REAL|DECIMAL|NUMERIC|BOOLEAN|TIME|DATE(ONLY)?|NOW|JSONB?|BLOB|RANGE|UUID(V[14])?|ENUM|ARRAY|GEO(METRY|GRAPHY)|CIDR|INET|MACADDR|TSVECTOR)$/;

const markers = new WeakMap<Value, Marker>();

export function markerOf(value: Value | undefined): Marker | undefined {
  return value && markers.get(value);
}

function mark(value: Value, is: string, args: Value[] = []): Value {
  markers.set(value, { is, args });
  return value;
}

function lookupObject(runtime: Runtime, member: (key: string) => Value): ObjectValue {
  const object = runtime.object();
  object.fallback = (key) => getOrCreate(object.members, key, () => member(key));
  return object;
}

function dataType(runtime: Runtime, key: string): Value {
  if (!DATA_TYPE.test(key)) return runtime.unknown(`Sequelize.${key} is not evaluated`);
  const modifiers = (args: Value[]): ObjectValue =>
    lookupObject(runtime, (modifier) =>
      modifier === "UNSIGNED"
        ? mark(runtime.object(), key, args)
        : runtime.unknown(`${key}.${modifier} is not evaluated`),
    );
  const construct: Call = (args) => mark(modifiers(args), key, args);
  return mark(native(construct, modifiers([])), key);
}

/** The helpers that both the class and an instance have. */
export function helper(runtime: Runtime, key: string): Value | undefined {
  if (key === "QueryTypes") return lookupObject(runtime, (type) => primitive(type));
  if (/^(literal|col|fn|cast|where|json)$/.test(key))
    return native((args) => mark(runtime.object(), key, args));
  if (key.endsWith("Error"))
    return { ...native(() => runtime.unknown(`${key} is not evaluated`)), className: key };
  if (key !== "and" && key !== "or") return undefined;
  return native((args) => runtime.record({ [OPERATOR_MARK + key]: runtime.array([...args]) }));
}

/** The `sequelize` package, which is also the second argument of `up`. */
export function createSequelizeClass(runtime: Runtime): Value {
  const statics = lookupObject(runtime, (key) => {
    if (key === "Sequelize" || key === "default") return sequelizeClass;
    if (key === "Op") return lookupObject(runtime, (operator) => primitive(OPERATOR_MARK + operator));
    if (key === "DataTypes") return lookupObject(runtime, (type) => dataType(runtime, type));
    return helper(runtime, key) ?? dataType(runtime, key);
  });
  const sequelizeClass = native(
    () => ({ ...runtime.unknown("a second connection is not evaluated"), reachesDatabase: true }),
    statics,
  );
  return sequelizeClass;
}

/** `sequelize.escape`. The value stays a piece of its own, so that it can be traced. */
export function escape(runtime: Runtime, value: Value = UNDEFINED): Value {
  if (value.kind === "primitive" && typeof value.value !== "string")
    return primitive(String(value.value ?? null));
  const text = textOf(value);
  if (value.kind === "array" || text?.includes("\\")) return runtime.unknown("this escape is not evaluated");
  const quote = primitive("'");
  return concatenate(runtime, [
    quote,
    text?.includes("'") ? primitive(text.replaceAll("'", "''")) : value,
    quote,
  ]);
}
