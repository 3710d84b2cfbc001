import {
  isGenerated,
  isNullish,
  someTime,
  type Cell,
  type Plain,
  type Primitive,
  type Unknown,
} from "../values";
import type { Database } from "./database";
import { Unsupported } from "./refusal";

export interface DataType {
  /** With `any`, the type is not known. */
  type: "text" | "integer" | "boolean" | "time" | "uuid" | "enum" | "json" | "other" | "any";
  /** As declared, such as `varchar` or `bigint`. */
  name?: string;
  maxLength?: number | undefined;
  labels?: string[];
}

const TYPES: [DataType["type"], RegExp][] = [
  ["integer", /^(tiny|small|medium|big)?(int(eger|[248])?|serial[248]?)$/],
  ["text", /^((tiny|medium|long)?text|varchar)$/],
  ["boolean", /^bool(ean)?$/],
  ["time", /^(timestamp(tz)?|datetime|date)$/],
  ["uuid", /^uuid$/],
  ["json", /^jsonb?$/],
];
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const TIME =
  /^(now|(?!0000)\d{4}-\d\d-\d\d([ T]([01]\d|2[0-3])(:[0-5]\d){1,2}(\.\d+)? ?(Z|[+-](0\d|1[0-4])(:?[0-5]\d)?)?)?)$/i;

export function typeNamed(name: string, maxLength?: number): DataType {
  const type = TYPES.find(([, names]) => names.test(name))?.[0] ?? "other";
  return { type, name, maxLength: type === "text" ? maxLength : undefined };
}

export function isBigint({ name = "" }: DataType): boolean {
  return /^big|8$/.test(name);
}

export function toBoolean(value: Plain): boolean | undefined {
  if (typeof value === "boolean") return value;
  if (typeof value !== "string") return undefined;
  if (/^\s*(t|tr|tru|true|y|ye|yes|on|1)\s*$/i.test(value)) return true;
  return /^\s*(f|fa|fal|fals|false|n|no|of|off|0)\s*$/i.test(value) ? false : undefined;
}

/** `cell` as a value of the type, or why it cannot be one. Text counts as a quoted value, which is parsed. */
export function coerce(db: Database, cell: Cell, target: DataType): Cell | string {
  if (isNullish(cell) || target.type === "any") return cell;
  const result = cell.kind === "primitive" ? parse(db, cell, target) : fit(cell, target);
  // What MySQL makes of such a value depends on the server's mode.
  if (typeof result === "string" && db.isMySql) throw new Unsupported(result);
  return result;
}

function fit(cell: Unknown, target: DataType): Cell | string {
  const { type } = target;
  if (cell.type === "integer" && type === "integer" && !isBigint(target))
    throw new Unsupported("a time in milliseconds may not fit its column");
  const fits = !cell.type || cell.type === type || type === "text" || type === "other";
  return fits
    ? cell
    : `${cell.type === "time" ? "a date" : "a number"} does not go into a column of ${type}s`;
}

function parse(db: Database, cell: Primitive, target: DataType): Cell | string {
  const { value } = cell;
  const text = db.isMySql && typeof value === "boolean" ? String(Number(value)) : String(value);
  // The driver gives these back in another form than they went in.
  const opaque = (): Unknown => ({ ...db.client.unknown(`a value of type ${target.name}`), present: true });
  switch (target.type) {
    case "integer": {
      if (typeof value === "number" ? !Number.isFinite(value) : !/^\s*[+-]?\d+\s*$/.test(text)) break;
      const number = Number(text);
      const limit = isBigint(target) ? 2 ** 53 : /small|2$/.test(target.name ?? "") ? 2 ** 15 : 2 ** 31;
      if (Number.isInteger(number) && Math.abs(number) < limit) return { ...cell, value: number };
      throw new Unsupported(`the number ${text} may not fit its column`);
    }
    case "boolean": {
      const truth = db.isMySql ? (/^[01]$/.test(text) ? text === "1" : undefined) : toBoolean(value);
      return truth === undefined ? `"${value}" is not a boolean` : { ...cell, value: truth };
    }
    case "text": {
      const { maxLength = Infinity } = target;
      if (text.length <= maxLength || isGenerated(text) || Array.from(text).length <= maxLength)
        return text === value ? cell : { ...cell, value: text };
      if (!text.endsWith(" ")) return `it is longer than ${maxLength} characters`;
      throw new Unsupported("text is cut to fit its column");
    }
    case "enum":
      if (typeof value === "string" && target.labels?.includes(value)) return cell;
      return `"${value}" is none of the enum's values, ${target.labels?.join(", ")}`;
    case "uuid":
      if (UUID.test(text)) return { ...cell, value: db.isMySql ? text : text.toLowerCase() };
      if (text.length < 32) return `"${value}" is not a UUID`;
      throw new Unsupported(`"${text}" may not be a UUID`);
    case "time":
      if (TIME.test(text) && (text.length === 3 || isDay(text.slice(0, 10)))) return someTime(opaque());
      if (typeof value !== "string" || text === "" || TIME.test(text)) return `"${value}" is not a date`;
      throw new Unsupported(`"${text}" may not be a date`);
    default:
      if (target.type === "json" ? typeof value === "string" && isJson(value) : isNumeric(target, text))
        return opaque();
      throw new Unsupported(`"${text.slice(0, 40)}" may not fit the type ${target.name}`);
  }
  return `"${value}" is not an integer`;
}

function isDay(day: string): boolean {
  return (new Date(day).toJSON() as string | null)?.startsWith(day) === true;
}

function isNumeric({ name = "" }: DataType, text: string): boolean {
  return /^(float|double|real|decimal|numeric)/.test(name) && /^-?\d+(\.\d+)?$/.test(text);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
