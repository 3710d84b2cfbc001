import { moduleName } from "../checks/inference/resolver";
import { NameIndex } from "../names/name-index";
import { nearest } from "../names/nearest";
import { isDistinctive } from "../names/schema";
import { getOrCreate, groupBy, uniqueBy } from "../workspace/collections";
import type { CheckKind } from "../workspace/config";
import type { Use } from "./arguments";
import type { Calls, Passing, Target } from "./calls";
import { hasWord, wordsOf } from "./words";

/** How a check refuses, where its definition may not show that. */
interface Conduct {
  kind?: CheckKind;
  async?: false;
}

/** A function that is called with seeded names. */
export interface Taker extends Target, Conduct {
  position: number;
  rest?: true;
  property?: string;
  /** What its callers call it. */
  written: string;
  calls: number;
  /** The seeded names that it gets, or misspellings of them. */
  names: string[];
  /** Why it is not taken for a check. */
  objection?: string;
}

const CHECK_WORD =
  /^(can|cannot|may|ha|check|require\w*|need|ensure|assert|verify|allow\w*|auth\w*|guard|protect|restrict\w*|permi\w*|perm|privil\w*|right|access|acl|rbac|scope|ability|gate|granted)$/;
/** What is done with a right, or with its name, apart from checking it. */
const OTHER_VERB =
  /^(create|add|insert|seed|grant|give|revoke|assign|attach|remove|delete|destroy|find|fetch|load|get|set|update|upsert|sync|define|register|log|logger|audit|track|record|emit|on|publish|dispatch|t|translate|describe|label|format|render|send|json|enum|valid)$/;
/** Node's and Sequelize's own, which sound like checks. */
const LIBRARY_FUNCTION = /^(require|hasMany|hasOne|scope)$/;
const REFUSAL = /\b40[13]\b|forbid|unauthori|denied|permis|privil/i;
const LEAST_FITTING_SHARE = 0.5;
const SLIP_DISTANCE = 2;
const SHORTEST_SLIP = 7;

/** Finds the functions that the source calls with the values of one column. */
export class Takers {
  private readonly seeded: Set<string>;
  private readonly index: NameIndex;
  private readonly verdicts = new Map<string, boolean>();

  constructor(
    private readonly calls: Calls,
    names: string[],
    private readonly roles: string[],
  ) {
    this.seeded = new Set(names);
    this.index = new NameIndex(names);
  }

  /** Those that get the most names first. */
  all(): Taker[] {
    if (this.seeded.size === 0) return [];
    const targets = this.calls
      .near(this.isName)
      .filter(this.isHit)
      .map(({ target }) => target);
    const takers = uniqueBy(targets, (target) => JSON.stringify(target))
      .filter(({ name, module }) => module !== undefined || !LIBRARY_FUNCTION.test(name))
      .flatMap((target) => this.describe(target) ?? []);
    // An entry without a module stands for every function of its name.
    const isCovered = ({ name, module }: Taker): boolean =>
      module !== undefined &&
      takers.some((other) => other.name === name && other.module === undefined && !other.objection);
    return takers.filter((taker) => !isCovered(taker)).sort((a, b) => b.names.length - a.names.length);
  }

  /** A slip counts too, or a check whose only call is misspelt would be missed. */
  private readonly isName = (text: string): boolean =>
    this.seeded.has(text) ||
    (text.length >= SHORTEST_SLIP &&
      /^[\w.:-]+$/.test(text) &&
      isDistinctive(text) &&
      getOrCreate(
        this.verdicts,
        text,
        () => nearest(text, this.index.nearest(text), SLIP_DISTANCE).length > 0,
      ));

  private readonly isHit = ({ texts }: Passing): boolean => texts.some(this.isName);

  private describe(target: Target): Taker | undefined {
    const passings = this.calls.to(target);
    const byProperty = groupBy(passings.filter(this.isHit), ({ property }) => property);
    const [hits = []] = [...byProperty.values()].sort((a, b) => b.length - a.length);
    const [first] = hits.toSorted((a, b) => a.position - b.position);
    if (!first) return undefined;
    const { position, property } = first;
    const alike = passings.filter((passing) => passing.property === property);
    const inSlot = alike.filter((passing) => passing.position === position);
    const later = alike.filter((passing) => passing.position > position);
    const names = [...new Set(hits.flatMap(({ texts }) => texts).filter(this.isName))];
    const objection =
      this.objectionTo(target, hits, names) ??
      (this.areMostlyNames(inSlot) ? undefined : "most of what it gets is no right");
    const [usual = []] = [...groupBy(hits, ({ written }) => written).values()].sort(
      (a, b) => b.length - a.length,
    );
    return {
      ...target,
      position,
      ...(later.some(this.isHit) && this.areMostlyNames(later) && { rest: true }),
      ...(property !== undefined && { property }),
      ...conductOf(inSlot, this.calls.definitionOf(target)),
      written: usual[0]?.written ?? target.name,
      calls: inSlot.length,
      names,
      ...(objection !== undefined && { objection }),
    };
  }

  private areMostlyNames(passings: Passing[]): boolean {
    const texts = passings.flatMap((passing) => passing.texts);
    const fitting = texts.filter(
      (text) => this.seeded.has(text) || this.roles.includes(text) || this.index.nearest(text).length > 0,
    );
    return fitting.length >= texts.length * LEAST_FITTING_SHARE;
  }

  private objectionTo(target: Target, hits: Passing[], names: string[]): string | undefined {
    const { name, module } = target;
    const definition = this.calls.definitionOf(target).text;
    const titles = [
      name === "default" && module ? moduleName(module) : name,
      ...hits.map(({ written }) => written),
    ];
    const isGuard = hits.some(({ use }) => use === "condition" || use === "middleware");
    if (names.every((text) => this.roles.includes(text))) return "it may as well check roles";
    if (
      titles.every((title) => OTHER_VERB.test(wordsOf(title)[0] ?? "")) &&
      !(isGuard && /\b403\b|forbid/i.test(definition))
    )
      return "its name says that it does something else";
    const soundsSo = titles.some((title) => hasWord(title, CHECK_WORD)) || REFUSAL.test(definition);
    const isSeeded = names.some((text) => this.seeded.has(text));
    // A misspelling alone is weak evidence, and so is a plain word.
    const isCheck = isSeeded
      ? soundsSo || (isGuard && names.length > 1 && names.every(isDistinctive))
      : REFUSAL.test(definition);
    return isCheck ? undefined : "nothing shows that it refuses anyone";
  }
}

/** Told from the calls. The config's defaults, an answer that must be awaited, would be false alarms otherwise. */
function conductOf(passings: Passing[], definition: { text: string; isFunction: boolean }): Conduct {
  const has = (use: Use): boolean => passings.some((passing) => passing.use === use);
  if (has("middleware") && !has("condition")) return definition.isFunction ? {} : { kind: "middleware" };
  const isAsync =
    passings.some(({ isAwaited }) => isAwaited) ||
    (definition.isFunction && definition.text.startsWith("async"));
  const throws = !definition.isFunction && passings.every(({ use }) => use === "dropped");
  return { ...(throws && { kind: "throws" }), ...(!isAsync && { async: false }) };
}
