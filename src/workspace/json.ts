import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import * as v from "valibot";
import { didYouMean } from "../names/nearest";
import { isStackOverflow, UserError } from "./errors";
import { splitLines } from "./place";

/** Parses JSON as people write it: comments and trailing commas are fine. */
export function parseJson(text: string, source: string): unknown {
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch (error) {
    throw isStackOverflow(error) ? new UserError(`${source} is nested too deeply.`) : error;
  }
  const [first] = errors;
  if (!first) return value;
  const line = splitLines(text.slice(0, first.offset)).length;
  const problem = printParseErrorCode(first.error)
    .replace(/\B(?=[A-Z])/g, " ")
    .toLowerCase();
  throw new UserError(`${source}:${line} is not valid JSON: ${problem}.`);
}

/** Checks `value` against `schema`, and names each wrong key or value. */
export function validate<S extends v.GenericSchema>(
  schema: S,
  value: unknown,
  source: string,
): v.InferOutput<S> {
  const result = v.safeParse(schema, value);
  const problems = [
    ...listsForObjects(schema, value, []),
    ...(result.issues ?? []).map((issue) => explain(issue, schema)),
  ];
  if (result.success && problems.length === 0) return result.output;
  throw new UserError(`${source}: ${problems.join(" ")}`);
}

/** The parts of a valibot schema that lead to its children. */
interface SchemaNode {
  type: string;
  wrapped?: SchemaNode;
  entries?: Record<string, SchemaNode>;
  item?: SchemaNode;
  value?: SchemaNode;
}

function unwrapped(schema: SchemaNode | undefined): SchemaNode | undefined {
  return schema?.wrapped ? unwrapped(schema.wrapped) : schema;
}

function childOf(schema: SchemaNode | undefined, key: string): SchemaNode | undefined {
  return unwrapped(schema?.entries?.[key] ?? schema?.item ?? schema?.value);
}

/** Valibot takes a list for an object. */
function listsForObjects(schema: SchemaNode | undefined, value: unknown, path: string[]): string[] {
  if (!schema || typeof value !== "object" || value === null) return [];
  if (Array.isArray(value) && (schema.entries ?? schema.value))
    return [`${subject(path)} must be an object, not a list.`];
  return Object.entries(value).flatMap(([key, child]) =>
    listsForObjects(childOf(schema, key), child, [...path, key]),
  );
}

function subject(path: string[]): string {
  return path.length === 0 ? "The top level" : `"${path.join(".")}"`;
}

function explain(issue: v.BaseIssue<unknown>, schema: SchemaNode): string {
  const path = issue.path?.map(({ key }) => String(key)) ?? [];
  if (issue.expected === "never") {
    const keys = Object.keys(path.slice(0, -1).reduce(childOf, schema)?.entries ?? {});
    const hint = didYouMean(path.at(-1) ?? "", keys) || ` The keys are ${keys.join(", ")}.`;
    return `Unknown key ${subject(path)}.${hint}`;
  }
  if (issue.kind === "validation") return `${subject(path)} ${issue.message}.`;
  if (issue.input === undefined) return `${subject(path)} is missing.`;
  const expected = (issue.expected ?? "").replace(/[()]/g, "").replaceAll(" | ", " or ");
  return `${subject(path)} must be ${expected}, not ${issue.received}.`;
}
