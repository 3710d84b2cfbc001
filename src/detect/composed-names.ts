import { ABOUT_GUARDS } from "../conventions/check-names";
import { getOrCreate, groupBy } from "../workspace/collections";
import type { Calls, Passed } from "./calls";
import type { Found } from "./checks";

// Finds the guards that are given only a part of a right's name: `permitArea("hives")` checks "SEE_HIVES".
// Where such a guard hands the whole name to another function, that one is the check, and the audit infers the guard.

const LEAST_FITTING_SHARE = 0.5;
const SEPARATOR = /[^a-z\d]+/g;

export function composingGuards(calls: Calls, names: string[]): Found[] {
  const padded = (text: string): string => ` ${text.toLowerCase().replace(SEPARATOR, " ").trim()} `;
  const phrases = names.map((name) => ({ name, phrase: padded(name) }));
  const known = new Map<string, string[]>();
  const namesWith = (part: string): string[] =>
    /^[a-z][\w.:-]{1,60}$/i.test(part)
      ? getOrCreate(known, part, () =>
          phrases.filter(({ phrase }) => phrase.includes(padded(part))).map(({ name }) => name),
        )
      : [];
  const isPart = (text: string): boolean => namesWith(text).length > 0;
  const isHit = ({ texts, property }: Passed): boolean => property === undefined && texts.some(isPart);
  const hits = calls.about(ABOUT_GUARDS, isPart).filter(isHit);

  return [...groupBy(hits, ({ target }) => JSON.stringify(target)).values()].flatMap((passed): Found[] => {
    const [first] = passed.toSorted((a, b) => a.position - b.position);
    const definition = first && calls.definitionOf(first);
    const decision = definition && calls.decisionOf(definition, first.position);
    if (!decision?.isPart || !first) return [];
    const { target, position, written } = first;
    const inSlot = calls.to(target).filter((other) => other.position === position);
    const parts = inSlot.flatMap(({ texts }) => texts);
    if (parts.filter(isPart).length < parts.length * LEAST_FITTING_SHARE) return [];
    const { receiver } = decision;
    const inner = receiver && calls.targetFor(receiver);
    const isAsync = (receiver ?? definition)?.fn.async;
    const check = {
      ...(inner ? { ...inner, position: receiver.position } : { ...target, position }),
      ...(!isAsync && { async: false as const }),
      written,
      calls: inSlot.length,
      names: [...new Set(parts.flatMap(namesWith))],
    };
    return [{ check, definition: inner ? receiver : definition }];
  });
}
