import { isNullish, type Cell, type Plain } from "../values";
import type { Column } from "./table";

export function toBoolean(value: Plain): boolean | undefined {
  if (typeof value === "boolean") return value;
  if (typeof value !== "string") return undefined;
  if (/^(t|true|y|yes|on|1)$/i.test(value)) return true;
  return /^(f|false|n|no|off|0)$/i.test(value) ? false : undefined;
}

/** `cell` as a value of the column's type, or why it cannot be one. */
export function coerce(cell: Cell, column: Pick<Column, "type" | "maxLength">): Cell | string {
  if (cell.kind === "unknown" || isNullish(cell)) return cell;
  const { value } = cell;
  switch (column.type) {
    case "integer":
      if (typeof value === "number" && Number.isFinite(value)) return { ...cell, value: Math.round(value) };
      return /^\s*[+-]?\d+\s*$/.test(String(value))
        ? { ...cell, value: Number(value) }
        : `"${value}" is not an integer`;
    case "boolean": {
      const truth = toBoolean(value);
      return truth === undefined ? `"${value}" is not a boolean` : { ...cell, value: truth };
    }
    case "text": {
      const text = String(value);
      const { maxLength = Infinity } = column;
      const isTooLong = text.length > maxLength && Array.from(text.trimEnd()).length > maxLength;
      if (isTooLong) return `it is longer than ${maxLength} characters`;
      return text === value ? cell : { ...cell, value: text };
    }
    case "other":
      return cell;
  }
}

export function columnType(name: string, length?: number): Pick<Column, "type" | "maxLength"> {
  if (/^(small|big)?(int(eger|[248])?|serial[248]?)$/.test(name)) return { type: "integer" };
  if (/^bool(ean)?$/.test(name)) return { type: "boolean" };
  return /^(text|varchar|character varying)$/.test(name)
    ? { type: "text", maxLength: length }
    : { type: "other" };
}
