import { ts } from "ts-morph";
import { getOrCreate } from "../../../workspace/collections";
import { COSTS, LIMITS, oversize } from "../../../workspace/limits";
import type { Content } from "../../../workspace/tree";
import { derive, isNullish, primitive, UNDEFINED, type Plain, type Unknown } from "../../values";
import type { Runtime } from "../runtime";
import { entriesOf } from "../members";
import { textOf, type Value } from "../objects";
import { invoke } from "../invoke";
import { parseModule } from "../parse";
import { toText } from "../text";
import { fromHost, onHost } from "./host";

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

export function jsonLibrary(runtime: Runtime): Value {
  return runtime.library("JSON", {
    parse([source = UNDEFINED, reviver]) {
      const text = toText(runtime, source);
      if (reviver) return invoke(runtime, runtime.unknown("this JSON.parse is not evaluated"), [reviver]);
      const valid =
        text.kind === "unknown" ? derive(text) : validated(runtime, String(text.value), "the text");
      return "data" in valid ? fromHost(runtime, valid.data, { node: runtime.site }) : valid;
    },
    stringify([value = UNDEFINED, replacer = UNDEFINED, indent = UNDEFINED]) {
      if (!isNullish(replacer) || indent.kind !== "primitive")
        return invoke(runtime, runtime.unknown("this JSON.stringify is not evaluated"), [replacer]);
      return stringify(runtime, value, indent.value);
    },
  });
}

/** The host writes the text. It asks for one value after another, each of which is paid for first. */
function stringify(runtime: Runtime, root: Value, indent: Plain): Value {
  let length = 0;
  const causes: Unknown[] = [];
  const converted = new Map<Value, object>();
  function toData(key: string, value: Value): unknown {
    const size = key.length + (textOf(value)?.length ?? 0) + (indent ? converted.size : 0);
    runtime.spend(1 + size / 50);
    if ((length += size) > LIMITS.stringLength) runtime.reserveText(length);
    if (value.kind === "primitive") return value.value;
    if (value.kind === "function") return undefined;
    if (value.kind === "unknown") causes.push(value);
    else if (value.kind !== "array" && (value.kind !== "object" || value.members.has("toJSON")))
      causes.push(runtime.unknown("this value has no known JSON form"));
    const { entries, rest } = entriesOf(runtime, value);
    if (rest) causes.push(rest);
    if (causes.length > 0) return null;
    // The same object for the same value lets the host find a cycle.
    return getOrCreate(converted, value, () =>
      value.kind === "array"
        ? value.items
        : Object.fromEntries(entries.map(([name, member]) => [String(name.value), member])),
    );
  }
  const text = onHost(runtime, () => JSON.stringify(root, toData, indent as string));
  return causes[0] ? derive(causes[0]) : primitive(text, { node: runtime.site });
}
