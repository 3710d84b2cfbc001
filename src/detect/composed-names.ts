import { ABOUT_GUARDS, CHANGING_VERB, CHECK_WORD, OTHER_VERB } from "../conventions/check-names";
import { NameIndex } from "../names/name-index";
import { groupBy } from "../workspace/collections";
import type { Calls, Passed } from "./calls";
import type { Found } from "./checks";
import { conductOf } from "./conduct";
import { bestJoining } from "./joined-arguments";
import { hasWord, wordsOf } from "./words";

// Finds the guards that are given only a part of a right's name: `permitArea("hives")` checks "SEE_HIVES".
// Where such a guard hands the whole name to another function, that one is the check, and the audit infers the guard.

const LEAST_FITTING_SHARE = 0.5;
const PART = /^[a-z][\w.:-]{1,60}$/i;

export function composingGuards(calls: Calls, seeded: string[]): Found[] {
  const padded = (text: string): string =>
    ` ${text
      .toLowerCase()
      .replace(/[^a-z\d]+/g, " ")
      .trim()} `;
  const phrases = seeded.map(padded).join("\n");
  const isPart = (text: string): boolean => PART.test(text) && phrases.includes(padded(text));
  const hits = calls.about(ABOUT_GUARDS, isPart).filter(({ texts }) => texts.some(isPart));
  const index = new NameIndex(seeded);
  return [...groupBy(hits, ({ target }) => JSON.stringify(target)).values()].flatMap((passed) => {
    const [first] = passed.toSorted((a, b) => a.position - b.position);
    if (!first) return [];
    const building = first.property === undefined ? buildingGuard(calls, index, first) : undefined;
    const isSettled = building && building.check.objection === undefined;
    return (isSettled ? building : (joiningGuard(calls, new Set(seeded), first) ?? building)) ?? [];
  });
}

function soundsLikeCheck(name: string): boolean {
  const [verb = ""] = wordsOf(name);
  return hasWord(name, CHECK_WORD) && !CHANGING_VERB.test(verb) && !OTHER_VERB.test(verb);
}

/** One whose calls spell seeded names with two arguments, and that decides by both. */
function joiningGuard(calls: Calls, seeded: Set<string>, first: Passed): Found | undefined {
  const { target, written } = first;
  const passed = calls.to(target);
  const joining = bestJoining(passed, seeded);
  if (!joining) return undefined;
  const { form, parts, ...counts } = joining;
  const definition = calls.definitionOf(first);
  const effects = parts.map(({ position }) => definition && calls.decisionOf(definition, position)?.effect);
  const isChanging = CHANGING_VERB.test(wordsOf(written)[0] ?? "");
  const decides = effects.every((effect) => effect === "refuses" || (effect === "answers" && !isChanging));
  const isGuard = passed.some(({ use }) => use === "condition" || use === "middleware");
  if (!decides && !(isGuard && counts.names.length > 1 && soundsLikeCheck(written))) return undefined;
  const position = Math.min(...parts.map((part) => part.position));
  const conduct = conductOf(passed, target.module === undefined ? undefined : definition);
  return { check: { ...target, position, builds: form, ...conduct, written, ...counts }, definition };
}

/** One whose body is seen to build the name. */
function buildingGuard(calls: Calls, index: NameIndex, first: Passed): Found | undefined {
  const { target, position, written } = first;
  const definition = calls.definitionOf(first);
  if (!definition) return undefined;
  const decision = calls.decisionOf(definition, position);
  if (decision ? !decision.isPart : !soundsLikeCheck(written)) return undefined;

  const inSlot = calls.to(target).filter((passed) => passed.position === position);
  const matches = calls
    .namesBuiltBy(definition, inSlot)
    ?.map((patterns) => patterns.flatMap((pattern) => index.matching(pattern)));
  const receiver = decision?.receiver;
  const inner = receiver && calls.targetFor(receiver);
  const own = { ...target, position, written, calls: inSlot.length, names: [...new Set(matches?.flat())] };
  if (!matches) {
    const objection = "the name that it builds cannot be told";
    return (
      decision && { definition, check: { ...own, names: inSlot.flatMap(({ texts }) => texts), objection } }
    );
  }
  if (matches.filter((names) => names.length > 0).length < matches.length * LEAST_FITTING_SHARE)
    return undefined;
  const chosen = inner ? receiver : definition;
  const check = {
    ...own,
    ...(inner && {
      ...inner,
      position: receiver.position,
      written: inner.name === "default" ? written : inner.name,
    }),
  };
  return { check: chosen.fn.async ? check : { ...check, async: false }, definition: chosen };
}
