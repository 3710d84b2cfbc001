import { ts } from "ts-morph";
import { COSTS, oversize } from "../../../workspace/limits";
import { derive, primitive, UNDEFINED, type Origin, type Unknown } from "../../values";
import type { Machine } from "../machine";
import { entriesOf } from "../members";
import { textOf, type Value } from "../objects";
import { parseText } from "../parse";

/** Parses JSON. With its `file`, each value knows its place there. */
export function fromJson(machine: Machine, text: string, file?: string): Value {
  const tooLarge = oversize(text);
  if (tooLarge) return machine.unknown(`${file ?? "the JSON text"} is not read: ${tooLarge}`);
  machine.spend(COSTS.jsonText + text.length / 5);
  try {
    JSON.parse(text);
  } catch {
    return machine.fail(`${file ?? "The text"} is not valid JSON`, "SyntaxError");
  }
  const parsed = parseText(file ?? "text.json", text);
  const [statement] = "source" in parsed ? parsed.source.statements : [];
  if (!statement || !ts.isExpressionStatement(statement))
    return machine.unknown("the JSON text is nested too deeply");
  const { site } = machine;

  function convert(node: ts.Expression): Value {
    const origin: Origin = { node: file === undefined ? site : node };
    if (ts.isArrayLiteralExpression(node)) return machine.array(node.elements.map(convert));
    if (!ts.isObjectLiteralExpression(node)) return primitive(JSON.parse(node.getText()) as string, origin);
    const properties = node.properties.filter(ts.isPropertyAssignment);
    const object = machine.object(
      properties.map(({ name, initializer }) => [(name as ts.StringLiteral).text, convert(initializer)]),
    );
    object.origin = origin;
    return object;
  }
  return convert(statement.expression);
}

export function jsonLibrary(machine: Machine): Value {
  return machine.library("JSON", {
    parse([source = UNDEFINED, reviver]) {
      const text = textOf(source);
      if (text !== undefined && !reviver) return fromJson(machine, text);
      return source.kind === "unknown" ? derive(source) : machine.unknown("this JSON.parse is not evaluated");
    },
    stringify([value = UNDEFINED, ...layout]) {
      const text =
        layout.length > 0
          ? machine.unknown("this JSON.stringify is not evaluated")
          : stringify(machine, value);
      return typeof text === "object" ? derive(text) : primitive(text, { node: machine.site });
    },
  });
}

function stringify(machine: Machine, value: Value): string | undefined | Unknown {
  if (value.kind === "unknown") return value;
  if (value.kind === "primitive") return JSON.stringify(value.value);
  if (value.kind !== "array" && value.kind !== "object")
    return machine.unknown("this value has no known JSON form");
  const { entries, rest } = entriesOf(machine, value);
  const parts: string[] = [];
  let length = 0;
  for (const [key, member] of entries) {
    const text = stringify(machine, member);
    if (typeof text === "object") return text;
    if (value.kind === "array") parts.push(text ?? "null");
    else if (text !== undefined) parts.push(`${JSON.stringify(key.value)}:${text}`);
    length += text?.length ?? 0;
    machine.spend((text?.length ?? 0) / 50);
  }
  machine.reserveText(length);
  return rest ?? (value.kind === "array" ? `[${parts.join(",")}]` : `{${parts.join(",")}}`);
}
