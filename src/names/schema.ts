import { didYouMean, nearest } from "./nearest";
import { matchesGlob } from "./pattern";

const PART = /^[A-Za-z][\w-]*$/;
const OPEN_END = "...";

interface Form {
  parts: string[];
  allowsMore: boolean;
}

/** What is wrong with `name`, or `undefined` if it has one of the `schema`'s forms. */
function schemaViolation(name: string, schema: string[]): string | undefined {
  if (schema.length === 0) return undefined;
  const parts = name.split(".");
  const forms = schema.map(parseForm);
  const related = forms.filter((form) => form.parts[0] === parts[0]);
  if (related.length === 0) {
    const starts = [...new Set(forms.map((form) => form.parts[0] ?? ""))];
    const [first = ""] = parts;
    return `it starts with "${first}", not with ${starts.map((start) => `"${start}"`).join(" or ")}.${didYouMean(first, starts)}`;
  }
  const violations = related.map((form) => formViolation(parts, form));
  return violations.includes(undefined) ? undefined : violations[0];
}

/** Like `schemaViolation`, but lets the legacy names of the config pass. */
export function nameViolation(
  name: string,
  { schema, allowedNames }: { schema: string[]; allowedNames: string[] },
): string | undefined {
  return allowedNames.some((glob) => matchesGlob(glob, name)) ? undefined : schemaViolation(name, schema);
}

export function fitsSchema(name: string, schema: string[]): boolean {
  return schemaViolation(name, schema) === undefined;
}

/** Valid names that `name` becomes when its fixed parts are respelt or supplied, and its stray characters dropped. */
export function repairs(name: string, schema: string[]): string[] {
  const parts = name
    .split(/[./:]+/)
    .map(toPart)
    .filter(Boolean);
  const forms = schema.map(parseForm);
  const valid = (candidates: string[][]): string[] =>
    candidates.map((candidate) => candidate.join(".")).filter((repaired) => fitsSchema(repaired, schema));
  const respelt = valid(
    forms.map((form) =>
      parts.map(
        (part, index) => nearest(part, form.parts.slice(index, index + 1).filter(isFixed))[0] ?? part,
      ),
    ),
  );
  if (respelt.length > 0 || forms.some((form) => form.parts[0] === parts[0])) return respelt;
  return valid(
    forms.map((form) => [...form.parts.filter((part) => isFixed(part) && !parts.includes(part)), ...parts]),
  );
}

/** `words` as one valid part in camel case, or "" if nothing of it is usable. */
export function toPart(words: string): string {
  return words
    .replace(/^[^A-Za-z]+/, "")
    .replace(/[^\w-]+(\w?)/g, (_, initial: string) => initial.toUpperCase());
}

/** Whether a string that spells `name` can hardly mean anything else. A plain word such as "read" can. */
export function isDistinctive(name: string): boolean {
  return /[A-Za-z\d][.:_/-]+[A-Za-z\d*]/.test(name);
}

/** The first two parts, which say what area a name belongs to. */
export function areaOf(name: string): string {
  return name.split(".", 2).join(".");
}

function parseForm(text: string): Form {
  const allowsMore = text.endsWith(OPEN_END);
  return { allowsMore, parts: (allowsMore ? text.slice(0, -OPEN_END.length) : text).split(".") };
}

function isFixed(part: string): boolean {
  return !part.startsWith("<");
}

function formViolation(parts: string[], form: Form): string | undefined {
  for (const [index, part] of parts.entries()) {
    const expected = form.parts[index];
    if (part === "") return `part ${index + 1} is empty.`;
    if (expected !== undefined && isFixed(expected) && part !== expected) {
      return `part ${index + 1} is "${part}", not "${expected}".`;
    }
    if (!PART.test(part)) {
      return `part ${index + 1}, "${part}", must start with a letter and go on with letters, digits, _ or -.`;
    }
  }
  const wanted = form.parts.length;
  if (parts.length === wanted || (form.allowsMore && parts.length > wanted)) return undefined;
  return `it has ${parts.length} parts, not ${form.allowsMore ? "at least" : "exactly"} ${wanted}.`;
}
