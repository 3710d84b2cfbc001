/** Completes the name that a wrapper builds, for one of its calls: `can("tags", "edit")` asks for `tags.edit`. */
import type { Pattern } from "../names/pattern";
import type { Call, Node } from "../syntax/nodes";
import type { Origin } from "../values/origin";
import { combine, isWhollyUnknown, spellings, type Spelling } from "../values/strings";
import { filled, partKey, partsOf, UNKNOWN_TEXT, type Template } from "../values/templates";
import { uniqueBy } from "../workspace/collections";
import type { SourceFile } from "./source-file";

/** One value of one argument. */
interface Given extends Spelling {
  key: string;
  argument: Node;
}

/** What a call asks for with one set of values. There are several names where the wrapper chooses, as by the HTTP method. */
export interface Completion {
  names: Pattern[];
  /** The known arguments, each with the names that come of leaving it open. */
  given: { argument: Node; origin: Origin; frames: Pattern[] }[];
  /** The names with all arguments left open. */
  frames: Pattern[];
}

export function completionsOf(
  source: Pick<SourceFile, "flow" | "importer">,
  call: Call,
  template: Template,
  pieces?: Set<Node>,
): Completion[] {
  const { flow, importer } = source;
  if (call.arguments.some(({ type }) => type === "SpreadElement")) return [];
  const options = uniqueBy(partsOf(template), partKey).map((part): Given[] => {
    const argument = call.arguments[part.index];
    if (!argument) return [];
    const all = spellings(flow, flow.origins(argument, part.at), importer, pieces);
    return all.map((spelling) => ({ ...spelling, key: partKey(part), argument }));
  });
  for (const { origin } of options.flat()) pieces?.add(origin.node);
  const passed = new Set(options.flat().map(({ key }) => key));
  const namesWith = (values: Given[]): Pattern[] =>
    patternsOf(
      filled(template, (part) => {
        const value = values.find(({ key }) => key === partKey(part));
        if (value) return [value.pattern.flatMap((stretch) => [null, stretch]).slice(1)];
        return passed.has(partKey(part)) ? UNKNOWN_TEXT : undefined;
      }),
    );
  const frames = patternsOf(filled(template, () => UNKNOWN_TEXT));

  // Two arguments that vary may do so together, as the columns of a table do. So each is taken with the other left open.
  const fixed = options.filter((values) => values.length === 1).flat();
  const varying = options.filter((values) => values.length > 1).flat();
  return (varying.length > 0 ? varying.map((value) => [value, ...fixed]) : [fixed]).map((values) => {
    const known = values.filter(({ pattern }) => !isWhollyUnknown(pattern));
    const given = known.map((value) => ({
      ...value,
      frames: namesWith(known.filter((other) => other !== value)),
    }));
    return { names: namesWith(known), given, frames };
  });
}

function patternsOf(template: Template): Pattern[] {
  return template.flatMap((pieces) =>
    combine(pieces.map((piece) => (typeof piece === "string" ? [[piece]] : []))),
  );
}
