/**
 * Puts the gates of a template together. A new kind of gate gets a file in this folder, and a line in the method for
 * the step at which it stops a user:
 *
 *   rendered    The element exists, so its hooks run.     `v-if` (v-if.ts), also on state that starts out false
 *   usable      No closed modal holds it.                 modals.ts
 *   displayed   It can be seen.                           `v-show` (v-show.ts), `v-can` (directives.ts)
 *
 * A click needs all three. A gate in a script is a condition or an early return, which conditions.ts reads.
 */
import type { SourceFile } from "../../checks/source-file";
import { closestOfType, type Node } from "../../syntax/nodes";
import { getOrCreate } from "../../workspace/collections";
import {
  customDirectivesOf,
  directive,
  directiveOf,
  elementAround,
  isElement,
  type Attribute,
  type Element,
} from "../elements";
import type { Traits } from "../files/traits";
import type { ScriptParts } from "../graph/script-parts";
import { always, both, memberPart, PART, toPart, type Condition, type Link } from "../links";
import type { Conditions } from "./conditions";
import type { PermissionDirectives } from "./directives";
import { initiallyFalseState, type Setter } from "./initially-false-state";
import { Modals } from "./modals";
import type { UnreadGates } from "./unread";
import { renderConditions, requiredNames, type Requirement } from "./v-if";
import { firesUnseen, movesContent } from "./v-show";

interface Readers {
  parts: ScriptParts;
  conditions: Conditions;
  directives: PermissionDirectives;
  /** Absent where a gate that cannot be read counts as open. */
  unread: UnreadGates | undefined;
  /** For each component that `element` may render. `undefined` for one that is not known. */
  traitsOf: (element: Element) => (Traits | undefined)[];
  hasSeveralRoots: (element: Element) => boolean;
}

/** The template as a whole is open: it is no modal, or one that has been opened. */
const OPEN = "open";
const NO_CONDITION: Condition = { parts: [], gates: [] };

const statePart = (name: string): string => `state ${name}`;
const openedPart = (element: Element): string => `opened ${element.range[0]}`;

export class TemplateGates {
  readonly modals: Modals;
  private readonly elements: Element[];
  private readonly state: Map<string, Setter[]>;
  private readonly rendering = new Map<Element, Condition>();
  private readonly placing = new Map<Element, Condition>();
  private readonly displaying = new Map<Element, Condition>();

  constructor(
    source: SourceFile,
    nodes: Node[],
    private readonly readers: Readers,
  ) {
    this.elements = nodes.filter(isElement);
    this.state = initiallyFalseState(source, nodes);
    this.modals = new Modals(source, nodes);
  }

  /** For whom `node` runs, in the script or in the template. */
  at(node: Node): Condition {
    const { parts, conditions, unread } = this.readers;
    const gates = [...conditions.before(node), ...(unread?.before(node) ?? [])];
    const element = elementAround(node);
    if (!element) return { parts: [parts.around(node)], gates };
    const attribute = closestOfType(node, "VAttribute");
    const name = attribute && directiveOf(attribute);
    if (name === "if" || name === "else-if")
      return both(this.renderedInside(elementAround(element)), { gates });
    const reached =
      attribute && (name === "on" || name === "model")
        ? this.heard(element, attribute)
        : this.rendered(element);
    return both(both(reached, this.letThrough(element)), { gates });
  }

  rendered(element: Element): Condition {
    return getOrCreate(this.rendering, element, () =>
      both(this.renderedInside(elementAround(element)), this.ownConditions(element)),
    );
  }

  /** It is rendered, and no modal around it is closed. */
  placed(element: Element): Condition {
    return getOrCreate(this.placing, element, () => {
      const outer = elementAround(element);
      const around = outer ? both(this.usable(outer), this.letThrough(outer)) : { parts: [OPEN], gates: [] };
      return both(around, this.ownConditions(element));
    });
  }

  /** It is placed, and open if it is a modal itself. */
  usable(element: Element): Condition {
    const opener = this.modals.openerOf(element);
    if (opener === "ref") return both(this.placed(element), { parts: [openedPart(element)] });
    return both(this.placed(element), opener ? this.meeting([{ node: opener, wanted: true }]) : {});
  }

  displayed(element: Element): Condition {
    return getOrCreate(this.displaying, element, () => {
      const { directives, traitsOf, hasSeveralRoots } = this.readers;
      const outer = elementAround(element);
      const inOuter = outer && (movesContent(outer, traitsOf(outer)) ? NO_CONDITION : this.displayed(outer));
      const around = inOuter ?? { parts: [PART.displayed], gates: [] };
      const shown = directive(element, "show");
      const own = both(this.meeting(shown ? [{ node: shown, wanted: true }] : []), {
        gates: customDirectivesOf(element).flatMap((custom) => directives.gatesOf(custom)),
      });
      // A directive needs one element: a `<template>` has none, and of a component's several roots Vue takes none.
      return own.parts.length + own.gates.length === 0 ||
        element.rawName === "template" ||
        hasSeveralRoots(element)
        ? around
        : both(around, own);
    });
  }

  /** The links by which modals are opened and state is set. `members` are those that the component defines. */
  links(members: string[]): Link[] {
    const { parts, conditions, unread } = this.readers;
    const setters = [...this.state.values()].flat();
    const showsAPart = (member: string): boolean =>
      setters.some(({ name, site }) => parts.around(site) === memberPart(member) && this.hides(name));
    const openers = this.modals.openersOfWhole(members, showsAPart).map(memberPart);
    return [
      ...(openers.length > 0 ? [PART.usable, ...openers] : [PART.placed]).map((part) =>
        always(part, toPart(OPEN)),
      ),
      // Other files can set the state through a ref.
      ...[...this.state.keys()].map((name) => always(memberPart(name), toPart(statePart(name)))),
      ...setters.map(({ name, site, value }) => ({
        ...both(this.at(site), {
          gates: value ? [...conditions.in(value, true), ...(unread?.in(value) ?? [])] : [],
        }),
        to: toPart(statePart(name)),
      })),
      ...this.elements.flatMap((element) =>
        this.modals
          .possibleOpenings(element)
          .map((site) => ({ ...this.at(site), to: toPart(openedPart(element)) })),
      ),
    ];
  }

  /** For whom a listener on `element` can run. */
  private heard(element: Element, listener: Attribute): Condition {
    const needsUser = !firesUnseen(element, listener, this.readers.traitsOf(element));
    return both(this.usable(element), needsUser ? this.displayed(element) : {});
  }

  private renderedInside(outer: Element | undefined): Condition {
    return outer ? both(this.rendered(outer), this.letThrough(outer)) : { parts: [PART.start], gates: [] };
  }

  private ownConditions(element: Element): Condition {
    return both(this.meeting(renderConditions(element)), { gates: this.readers.unread?.on(element) ?? [] });
  }

  /** What the component behind `element` may do to its slots and listeners. */
  private letThrough(element: Element): Partial<Condition> {
    const { unread, traitsOf } = this.readers;
    return { gates: unread?.inside(element, traitsOf(element)) ?? [] };
  }

  private hides(name: string): boolean {
    return this.elements.some((element) =>
      both(this.usable(element), this.displayed(element)).parts.includes(statePart(name)),
    );
  }

  private meeting(requirements: Requirement[]): Condition {
    const { conditions, unread } = this.readers;
    const names = requirements.flatMap(({ node, wanted }) => (wanted ? requiredNames(node) : []));
    return {
      parts: names.filter((name) => this.state.has(name)).map(statePart),
      gates: requirements.flatMap(({ node, wanted }) => [
        ...conditions.in(node, wanted),
        ...(unread?.in(node) ?? []),
      ]),
    };
  }
}
