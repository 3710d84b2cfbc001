import { ts } from "ts-morph";
import { COSTS, oversize } from "../../../workspace/limits";
import type { Content } from "../../../workspace/tree";
import { derive, primitive, UNDEFINED, type Origin, type Plain, type Unknown } from "../../values";
import type { Runtime } from "../runtime";
import { entriesOf } from "../members";
import { textOf, type Value } from "../objects";
import { parseModule } from "../parse";

/** The data in `text`, or why it is not read. */
function validated(runtime: Runtime, text: string, name: string): { data: unknown } | Unknown {
  const tooLarge = oversize(text);
  if (tooLarge) return runtime.unknown(`${name} is not read: ${tooLarge}`);
  runtime.spend(COSTS.jsonText + text.length / 5);
  try {
    return { data: JSON.parse(text) };
  } catch {
    return runtime.fail(`${name} is not valid JSON`, "SyntaxError");
  }
}

/** The value of a JSON module, in which each part knows its place. */
export function fromJsonFile(runtime: Runtime, file: string, content: Content & { text: string }): Value {
  const valid = validated(runtime, content.text, file);
  if (!("data" in valid)) return valid;
  const parsed = parseModule(file, content);
  const [statement] = "source" in parsed ? parsed.source.statements : [];
  if (!statement || !ts.isExpressionStatement(statement))
    return runtime.unknown(`${file} is nested too deeply`);

  function convert(node: ts.Expression): Value {
    if (ts.isArrayLiteralExpression(node)) return runtime.array(node.elements.map(convert));
    if (!ts.isObjectLiteralExpression(node)) return primitive(JSON.parse(node.getText()) as Plain, { node });
    const properties = node.properties.filter(ts.isPropertyAssignment);
    return runtime.object(
      properties.map(({ name, initializer }) => [(name as ts.StringLiteral).text, convert(initializer)]),
    );
  }
  return convert(statement.expression);
}

function fromJsonText(runtime: Runtime, text: string): Value {
  const valid = validated(runtime, text, "the text");
  const origin: Origin = { node: runtime.site };
  function convert(data: unknown): Value {
    if (Array.isArray(data)) return runtime.array(data.map(convert));
    if (typeof data !== "object" || data === null) return primitive(data as Plain, origin);
    return runtime.object(Object.entries(data).map(([key, member]) => [key, convert(member)]));
  }
  return "data" in valid ? convert(valid.data) : valid;
}

export function jsonLibrary(runtime: Runtime): Value {
  return runtime.library("JSON", {
    parse([source = UNDEFINED, reviver]) {
      const text = textOf(source);
      if (text !== undefined && !reviver) return fromJsonText(runtime, text);
      return source.kind === "unknown" ? derive(source) : runtime.unknown("this JSON.parse is not evaluated");
    },
    stringify([value = UNDEFINED, ...layout]) {
      const text =
        layout.length > 0
          ? runtime.unknown("this JSON.stringify is not evaluated")
          : stringify(runtime, value);
      return typeof text === "object" ? derive(text) : primitive(text, { node: runtime.site });
    },
  });
}

function stringify(runtime: Runtime, value: Value): string | undefined | Unknown {
  if (value.kind === "unknown") return value;
  if (value.kind === "primitive") return JSON.stringify(value.value);
  if (value.kind !== "array" && value.kind !== "object")
    return runtime.unknown("this value has no known JSON form");
  const { entries, rest } = entriesOf(runtime, value);
  const parts: string[] = [];
  let length = 0;
  for (const [key, member] of entries) {
    const text = stringify(runtime, member);
    if (typeof text === "object") return text;
    if (value.kind === "array") parts.push(text ?? "null");
    else if (text !== undefined) parts.push(`${JSON.stringify(key.value)}:${text}`);
    length += text?.length ?? 0;
    runtime.spend((text?.length ?? 0) / 50);
  }
  runtime.reserveText(length);
  return rest ?? (value.kind === "array" ? `[${parts.join(",")}]` : `{${parts.join(",")}}`);
}
