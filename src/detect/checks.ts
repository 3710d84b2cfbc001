import {
  ABOUT_REFUSING,
  CHANGING_VERB,
  CHECK_WORD,
  LIBRARY_FUNCTION,
  OTHER_VERB,
} from "../conventions/check-names";
import { FORBIDS } from "../conventions/rights-in-use";
import { NameIndex } from "../names/name-index";
import { nearest } from "../names/nearest";
import { isDistinctive } from "../names/schema";
import { moduleName } from "../values/by-name";
import { getOrCreate, groupBy, uniqueBy } from "../workspace/collections";
import { isRefusedBy } from "./branches";
import type { Calls, Passed, Target } from "./calls";
import { composingGuards } from "./composed-names";
import { conductOf, type Conduct } from "./conduct";
import type { Definition } from "./decisions";
import { hasWord, wordsOf } from "./words";

// Finds an app's checks among the functions that are called with seeded names. What such a function does with the
// name decides. Only where its body is not found, or does not tell, do its name and its use count.

/** A function that is called with seeded names, and so may be a check. Plain JSON. */
export interface PossibleCheck extends Target, Conduct {
  position: number;
  rest?: true;
  property?: string;
  builds?: string;
  /** What its callers call it. */
  written: string;
  calls: number;
  /** The seeded names that it gets, or misspellings of them. */
  names: string[];
  /** Why it is not taken for a check. */
  objection?: string;
}

export interface Found {
  check: PossibleCheck;
  definition: Definition | undefined;
}

const LEAST_FITTING_SHARE = 0.5;
const MAX_EDITS = 2;
const SHORTEST_MISSPELLING = 7;

/** Finds the functions that the source calls with the values of one column. */
export class CheckSearch {
  private readonly seeded: Set<string>;
  private readonly index: NameIndex;
  private readonly misspellings = new Map<string, boolean>();

  constructor(
    private readonly calls: Calls,
    names: string[],
    private readonly roles: string[],
  ) {
    this.seeded = new Set(names);
    this.index = new NameIndex(names);
  }

  /** Those that get the most names first. */
  all(): Found[] {
    if (this.seeded.size === 0) return [];
    const targets = this.calls
      .near(this.isName)
      .filter(this.isHit)
      .map(({ target }) => target);
    const direct = uniqueBy(targets, (target) => JSON.stringify(target))
      .filter(({ name, module }) => module !== undefined || !LIBRARY_FUNCTION.test(name))
      .flatMap((target) => this.describe(target) ?? []);
    const accepted = ({ check }: Found): number => Number(check.objection === undefined);
    const all = uniqueBy(
      [...direct, ...composingGuards(this.calls, [...this.seeded])].sort((a, b) => accepted(b) - accepted(a)),
      ({ check }) => `${check.name} ${check.module ?? ""}`,
    );
    // An entry without a module stands for every function of its name.
    const isCovered = ({ check: { name, module } }: Found): boolean =>
      module !== undefined &&
      all.some(({ check }) => check.name === name && check.module === undefined && !check.objection);
    return all
      .filter((found) => !isCovered(found))
      .sort((a, b) => b.check.names.length - a.check.names.length);
  }

  /** A misspelling counts too, or a check whose only call is misspelt would be missed. */
  private readonly isName = (text: string): boolean =>
    this.seeded.has(text) ||
    (text.length >= SHORTEST_MISSPELLING &&
      /^[\w.:-]+$/.test(text) &&
      isDistinctive(text) &&
      getOrCreate(this.misspellings, text, () => this.index.nearest(text, MAX_EDITS).length > 0));

  private readonly isHit = ({ texts }: Passed): boolean => texts.some(this.isName);

  private describe(target: Target): Found | undefined {
    const all = this.calls.to(target);
    const hits = largest(groupBy(all.filter(this.isHit), ({ property }) => property));
    const [first] = hits.toSorted((a, b) => a.position - b.position);
    if (!first) return undefined;
    const { position, property } = first;
    const alike = all.filter((passed) => passed.property === property);
    const inSlot = alike.filter((passed) => passed.position === position);
    const later = alike.filter((passed) => passed.position > position);
    const definition = this.calls.definitionOf(first);
    const check: PossibleCheck = {
      ...target,
      position,
      ...(later.some(this.isHit) && this.areMostlyNames(later) && { rest: true }),
      ...(property !== undefined && { property }),
      ...conductOf(inSlot, target.module === undefined ? undefined : definition),
      written: largest(groupBy(hits, ({ written }) => written))[0]?.written ?? target.name,
      calls: inSlot.length,
      names: [...new Set(hits.flatMap(({ texts }) => texts).filter(this.isName))],
    };
    const objection = this.objectionTo({ check, definition }, hits, inSlot);
    return { check: objection === undefined ? check : { ...check, objection }, definition };
  }

  private areMostlyNames(passed: Passed[]): boolean {
    const texts = passed.flatMap(({ texts: given }) => given);
    const fitting = texts.filter(
      (text) => this.seeded.has(text) || this.roles.includes(text) || nearest(text, this.seeded).length > 0,
    );
    return fitting.length >= texts.length * LEAST_FITTING_SHARE;
  }

  private objectionTo({ check, definition }: Found, hits: Passed[], inSlot: Passed[]): string | undefined {
    const { name, module, names, position } = check;
    if (names.every((text) => this.roles.includes(text))) return "it may as well check roles";
    const titles = [
      name === "default" && module ? moduleName(module) : name,
      ...hits.map(({ written }) => written),
    ];
    const startsWith = (verb: RegExp): boolean => titles.every((title) => verb.test(wordsOf(title)[0] ?? ""));
    const effect = definition && this.calls.decisionOf(definition, position)?.effect;
    const seeded = names.filter((text) => this.seeded.has(text));
    const answers =
      effect === "answers" || hits.some(({ call, use }) => use === "condition" && isRefusedBy(call));
    const decides = effect === "refuses" || (answers && !startsWith(CHANGING_VERB));
    const misfit = this.areMostlyNames(inSlot) ? undefined : "most of what it gets is no right";
    // A plain word may be a right by chance.
    if (decides && seeded.length > 0) return seeded.some(isDistinctive) ? undefined : misfit;

    const code = this.codeOf(check, definition);
    const isGuard = hits.some(({ use }) => use === "condition" || use === "middleware");
    const isNamedOtherwise = startsWith(CHANGING_VERB) || startsWith(OTHER_VERB);
    if (isNamedOtherwise && !decides && !(isGuard && FORBIDS.test(code)))
      return "its name says that it does something else";
    const soundsSo = titles.some((title) => hasWord(title, CHECK_WORD));
    // A misspelling alone is weak evidence.
    const isCheck =
      ABOUT_REFUSING.test(code) ||
      (seeded.length > 0 && (soundsSo || (isGuard && names.length > 1 && names.every(isDistinctive))));
    return isCheck ? misfit : "nothing shows that it refuses anyone";
  }

  /** Where the function is not written out, that of its whole module, if it has one. */
  private codeOf({ module }: Target, definition: Definition | undefined): string {
    if (definition) return this.calls.textOf(definition.source.file).slice(...definition.fn.range);
    return module === undefined ? "" : this.calls.textOf(module);
  }
}

function largest<T>(groups: Map<unknown, T[]>): T[] {
  return [...groups.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}
