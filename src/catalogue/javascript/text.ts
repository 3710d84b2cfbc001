import { derive, UNKNOWN_TEXT, isNullish, primitive, type Primitive, type Unknown } from "../values";
import type { Runtime } from "./runtime";
import type { ArrayValue, Value } from "./objects";

/** The text of `values` one after another. What is known of an unknown result stays as its knownText. */
export function concatenate(runtime: Runtime, values: Value[]): Primitive | Unknown {
  const texts = values.map((value) => toText(runtime, value));
  const pieces = texts.map((text) =>
    text.kind === "unknown" ? (text.knownText ?? primitive(UNKNOWN_TEXT)) : text,
  );
  runtime.reserveText(pieces.reduce((length, piece) => length + String(piece.value).length, 0));
  const joined: Primitive = {
    kind: "primitive",
    value: pieces.map((piece) => String(piece.value)).join(""),
    origin: { node: runtime.site },
    pieces,
  };
  const unknown = texts.find((text) => text.kind === "unknown");
  return unknown ? { ...derive(unknown), knownText: joined } : joined;
}

export function join(
  runtime: Runtime,
  array: ArrayValue,
  separator: Value = primitive(","),
): Primitive | Unknown {
  if (array.rest) return derive(array.rest);
  runtime.spend(array.items.length);
  const texts = array.items.map((item) => (isNullish(item) ? primitive("") : item));
  return concatenate(
    runtime,
    texts.flatMap((text, index) => (index === 0 ? [text] : [separator, text])),
  );
}

function toText(runtime: Runtime, value: Value): Primitive | Unknown {
  if (value.kind === "primitive" || value.kind === "unknown") return value;
  if (value.kind === "array") return join(runtime, value);
  return runtime.unknown("an object is turned into text");
}
