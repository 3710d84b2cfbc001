import { moduleName } from "../checks/inference/resolver";
import { NameIndex } from "../names/name-index";
import { isDistinctive } from "../names/schema";
import { groupBy, uniqueBy } from "../workspace/collections";
import type { Calls, Passing, Target } from "./calls";
import { hasWord, wordsOf } from "./words";

/** A function that is called with seeded names. */
export interface Taker extends Target {
  position: number;
  rest?: true;
  property?: string;
  /** What its callers call it. */
  written: string;
  calls: number;
  /** The seeded names that it gets. */
  names: string[];
  /** Why it is not taken for a check. */
  objection?: string;
}

const CHECK_WORD =
  /^(can|cannot|may|ha|has|check|require\w*|need|ensure|assert|verify|allow\w*|auth\w*|guard|protect|restrict\w*|permi\w*|perm|privil\w*|right|access|acl|rbac|scope|ability|gate|granted)$/;
/** What is done with a right, or with its name, apart from checking it. */
const OTHER_VERB =
  /^(create|add|insert|seed|grant|give|revoke|assign|attach|remove|delete|destroy|find|fetch|load|get|set|update|upsert|sync|define|register|log|logger|audit|track|record|emit|on|publish|dispatch|t|translate|describe|label|format|render|send|json|enum|valid)$/;
const REFUSAL = /\b40[13]\b|forbid|unauthori|denied|permis|privil/i;
const LEAST_SEEDED_SHARE = 0.5;

/** The functions that the source calls with `names`, those that get the most first. */
export function takersOf(calls: Calls, nearby: Passing[], names: string[], roles: string[]): Taker[] {
  const seeded = new Set(names);
  const index = new NameIndex(names);
  const isHit = ({ texts }: Passing): boolean => texts.some((text) => seeded.has(text));
  const targets = uniqueBy(
    nearby.filter(isHit).map(({ target }) => target),
    (target) => JSON.stringify(target),
  );

  const takers = targets.flatMap((target): Taker[] => {
    const passings = calls.to(target);
    const [hits = []] = [...groupBy(passings.filter(isHit), ({ property }) => property).values()].sort(
      (a, b) => b.length - a.length,
    );
    const [first] = hits.toSorted((a, b) => a.position - b.position);
    if (!first) return [];
    const { position, property, written } = first;
    const later = passings.filter((passing) => passing.property === property && passing.position > position);
    const fits = (text: string): boolean =>
      seeded.has(text) || roles.includes(text) || index.nearest(text).length > 0;
    const isRest = later.some(isHit) && share(later, fits) > LEAST_SEEDED_SHARE;
    const inSlot = passings.filter(
      (passing) => passing.property === property && passing.position === position,
    );
    const given = [...new Set(hits.flatMap(({ texts }) => texts).filter((text) => seeded.has(text)))];
    const objection =
      objectionTo(target, hits, given, calls.definitionOf(target)) ??
      (share(inSlot, fits) < LEAST_SEEDED_SHARE ? "most of what it gets is no right" : undefined);
    return [
      {
        ...target,
        position,
        ...(isRest && { rest: true }),
        ...(property !== undefined && { property }),
        written,
        calls: inSlot.length,
        names: given,
        ...(objection !== undefined && { objection }),
      },
    ];
  });
  // An entry without a module stands for every function of its name.
  const isCovered = ({ name, module }: Taker): boolean =>
    module !== undefined &&
    takers.some((other) => other.name === name && other.module === undefined && !other.objection);
  return takers.filter((taker) => !isCovered(taker)).sort((a, b) => b.names.length - a.names.length);
}

function share(passings: Passing[], fits: (text: string) => boolean): number {
  const texts = passings.flatMap((passing) => passing.texts);
  return texts.filter(fits).length / texts.length;
}

function objectionTo(
  { name, module }: Target,
  hits: Passing[],
  given: string[],
  definition: string,
): string | undefined {
  const titles = [
    name === "default" && module ? moduleName(module) : name,
    ...hits.map(({ written }) => written),
  ];
  const isGuard = hits.some((hit) => hit.isGuard);
  const isRefusing = /\b403\b|forbid/i.test(definition);
  if (titles.every((title) => OTHER_VERB.test(wordsOf(title)[0] ?? "")) && !(isGuard && isRefusing))
    return "its name says that it does something else";
  const isCheck =
    titles.some((title) => hasWord(title, CHECK_WORD)) ||
    REFUSAL.test(definition) ||
    (isGuard && given.length > 1 && given.every(isDistinctive));
  return isCheck ? undefined : "nothing shows that it refuses anyone";
}
