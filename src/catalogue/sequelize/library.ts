import type { BasicDataTypeDef } from "pgsql-ast-parser";
import { getOrCreate, own } from "../../workspace/collections";
import type { Machine } from "../javascript/machine";
import { native, textOf, type Call, type ObjectValue, type Value } from "../javascript/objects";
import { concatenate } from "../javascript/text";
import { primitive, UNDEFINED } from "../values";

/** `Op.in` is a symbol. Here it is the text "in" after a character that no column name has. */
export const OPERATOR_MARK = "\uE001";

/** What an object of Sequelize's stands for. */
export type Marker = { is: "type"; type: BasicDataTypeDef } | { is: "literal" | "col" | "fn"; args: Value[] };

const markers = new WeakMap<Value, Marker>();

export function markerOf(value: Value | undefined): Marker | undefined {
  return value && markers.get(value);
}

function mark(value: Value, marker: Marker): Value {
  markers.set(value, marker);
  return value;
}

function lookupObject(machine: Machine, member: (key: string) => Value): ObjectValue {
  const object = machine.object();
  object.fallback = (key) => getOrCreate(object.members, key, () => member(key));
  return object;
}

function dataType(machine: Machine, key: string): Value {
  const typeWith = (length?: Value): Marker => {
    const name = own({ STRING: "varchar", ENUM: "text" }, key) ?? key.toLowerCase();
    const limit = length?.kind === "primitive" ? Number(length.value) : 255;
    return { is: "type", type: key === "STRING" ? { name, config: [limit] } : { name } };
  };
  const modifiers = (marker: Marker): ObjectValue =>
    lookupObject(machine, () => mark(machine.object(), marker));
  const construct: Call = ([length]) => mark(modifiers(typeWith(length)), typeWith(length));
  return mark(native(construct, modifiers(typeWith())), typeWith());
}

/** The helpers that both the class and an instance have. */
export function helper(machine: Machine, key: string): Value | undefined {
  if (key === "QueryTypes") return lookupObject(machine, (type) => primitive(type));
  if (key === "literal" || key === "col" || key === "fn")
    return native((args) => mark(machine.object(), { is: key, args }));
  if (key !== "and" && key !== "or") return undefined;
  return native((args) => machine.record({ [OPERATOR_MARK + key]: machine.array([...args]) }));
}

/** The `sequelize` package, which is also the second argument of `up`. */
export function createSequelizeClass(machine: Machine): Value {
  const statics = lookupObject(machine, (key) => {
    if (key === "Sequelize" || key === "default") return sequelizeClass;
    if (key === "Op") return lookupObject(machine, (operator) => primitive(OPERATOR_MARK + operator));
    if (key === "DataTypes") return lookupObject(machine, (type) => dataType(machine, type));
    if (/^[A-Z\d]+$/.test(key)) return dataType(machine, key);
    return helper(machine, key) ?? machine.unknown(`Sequelize.${key} is not evaluated`);
  });
  const sequelizeClass = native(
    () => ({ ...machine.unknown("a second connection is not evaluated"), reachesDatabase: true }),
    statics,
  );
  return sequelizeClass;
}

/** `sequelize.escape`. The value stays a piece of its own, so that it can be traced. */
export function escape(machine: Machine, value: Value = UNDEFINED): Value {
  if (value.kind === "primitive" && typeof value.value !== "string")
    return primitive(String(value.value ?? null));
  const text = textOf(value);
  const quote = primitive("'");
  return concatenate(machine, [
    quote,
    text?.includes("'") ? primitive(text.replaceAll("'", "''")) : value,
    quote,
  ]);
}
