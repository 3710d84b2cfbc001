import { Form, isFixed } from "./form";
import { didYouMean, nearest } from "./nearest";
import { matchesGlob } from "./pattern";

const parsed = new WeakMap<string[], Form[]>();

function formsOf(schema: string[]): Form[] {
  const forms = parsed.get(schema) ?? schema.map((text) => new Form(text));
  parsed.set(schema, forms);
  return forms;
}

/** What is wrong with `name`, or `undefined` if it has one of the `schema`'s forms. */
function schemaViolation(name: string, schema: string[]): string | undefined {
  const forms = formsOf(schema);
  const meant = forms.filter((form) => form.isMeantBy(name));
  if (forms[0] && meant.length === 0) {
    const starts = [...new Set(forms.map((form) => form.parts[0] ?? ""))];
    const first = forms[0].firstPartOf(name);
    return `it starts with "${first}", not with ${starts.map((start) => `"${start}"`).join(" or ")}.${didYouMean(first, starts)}`;
  }
  const violations = meant.map((form) => form.violation(name));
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
  const options = formsOf(schema).map((form) => ({
    form,
    parts: form.looseParts(name).map(toPart).filter(Boolean),
  }));
  const valid = (repair: (expected: string[], parts: string[]) => string[]): string[] =>
    options
      .map(({ form, parts }) => form.join(repair(form.parts, parts)))
      .filter((repaired) => fitsSchema(repaired, schema));
  const respelt = valid((expected, parts) =>
    parts.map((part, index) => nearest(part, expected.slice(index, index + 1).filter(isFixed))[0] ?? part),
  );
  if (respelt.length > 0 || options.some(({ form, parts }) => form.parts[0] === parts[0])) return respelt;
  return valid((expected, parts) => [
    ...expected.filter((part) => isFixed(part) && !parts.includes(part)),
    ...parts,
  ]);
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
