import {
  derive,
  UNKNOWN_TEXT,
  isNullish,
  primitive,
  UNDEFINED,
  type Primitive,
  type Unknown,
} from "../values";
import type { Runtime } from "./runtime";
import { isUndefined, type ArrayValue, type Value } from "./objects";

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

export function join(runtime: Runtime, array: ArrayValue, given: Value = UNDEFINED): Primitive | Unknown {
  const separator = isUndefined(given) ? primitive(",") : given;
  if (array.rest) return derive(array.rest);
  runtime.spend(array.items.length);
  const texts = array.items.map((item) => (isNullish(item) ? primitive("") : item));
  return concatenate(
    runtime,
    texts.flatMap((text, index) => (index === 0 ? [text] : [separator, text])),
  );
}

export function toText(runtime: Runtime, value: Value): Primitive | Unknown {
  if (value.kind === "primitive" || value.kind === "unknown") return value;
  if (value.kind === "array") return join(runtime, value);
  const own = value.kind === "object" ? value.members.get("toString") : undefined;
  const text = own?.kind === "function" ? own.call([], value) : undefined;
  return text?.kind === "primitive" ? text : runtime.unknown("an object is turned into text");
}
