import { derive, HOLE, isNullish, primitive, type Primitive, type Unknown } from "../values";
import type { Machine } from "./machine";
import type { ArrayValue, Value } from "./objects";

/** The text of `values` one after another. What is known of an unknown result stays as its sketch. */
export function concatenate(machine: Machine, values: Value[]): Primitive | Unknown {
  const texts = values.map((value) => toText(machine, value));
  const pieces = texts.map((text) => (text.kind === "unknown" ? (text.sketch ?? primitive(HOLE)) : text));
  machine.reserveText(pieces.reduce((length, piece) => length + String(piece.value).length, 0));
  const joined: Primitive = {
    kind: "primitive",
    value: pieces.map((piece) => String(piece.value)).join(""),
    origin: { node: machine.site },
    pieces,
  };
  const unknown = texts.find((text) => text.kind === "unknown");
  return unknown ? { ...derive(unknown), sketch: joined } : joined;
}

export function join(
  machine: Machine,
  array: ArrayValue,
  separator: Value = primitive(","),
): Primitive | Unknown {
  if (array.rest) return derive(array.rest);
  machine.spend(array.items.length);
  const texts = array.items.map((item) => (isNullish(item) ? primitive("") : item));
  return concatenate(
    machine,
    texts.flatMap((text, index) => (index === 0 ? [text] : [separator, text])),
  );
}

function toText(machine: Machine, value: Value): Primitive | Unknown {
  if (value.kind === "primitive" || value.kind === "unknown") return value;
  if (value.kind === "array") return join(machine, value);
  return machine.unknown("an object is turned into text");
}
