import { memberNameAt } from "../values/component";
import { closestOfType, templateContainer, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { getOrCreate } from "../workspace/collections";
import type { Gates } from "./gates";
import { initiallyFalseState, refUsesOf, type RefUse, type Setter } from "./initially-false-state";
import { always, both, memberPart, PART, toPart, type Condition, type Link } from "./links";
import { partAround } from "./parts";
import {
  directive,
  directiveOf,
  elementAround,
  isElement,
  isOpener,
  looksLikeModal,
  openingProps,
  refOf,
  renderConditions,
  requiredNames,
  type Element,
} from "./template";

const SHOWN = "shown";

const statePart = (name: string): string => `state ${name}`;
const openedPart = (element: Element): string => `opened ${element.range[0]}`;

/** For whom each place of a file runs, and for whom each element of its template is rendered and can be used. */
export class View {
  readonly elements: Element[];
  private readonly refUses: RefUse[];
  private readonly latches: Map<string, Setter[]>;
  private readonly rendering = new Map<Element, Condition>();
  private readonly placing = new Map<Element, Condition>();

  constructor(
    source: SourceFile,
    private readonly nodes: Node[],
    private readonly gates: Gates,
  ) {
    this.elements = nodes.filter(isElement);
    this.latches = initiallyFalseState(source, nodes);
    this.refUses = refUsesOf(source, nodes, new Set(this.elements.map(refOf)));
  }

  at(node: Node): Condition {
    const gates = this.gates.before(node);
    const element = elementAround(node);
    if (!element) return { parts: [partAround(node)], gates };
    const attribute = closestOfType(node, "VAttribute");
    const name = attribute && directiveOf(attribute);
    if (name === "on" || name === "model") return both(this.usable(element), { gates });
    const owner = name === "if" || name === "else-if" ? elementAround(element) : element;
    return both(this.rendered(owner), { gates });
  }

  /** Its hooks run, whether it can be seen or not. */
  rendered(element: Element | undefined): Condition {
    if (!element) return { parts: [PART.start], gates: [] };
    return getOrCreate(this.rendering, element, () =>
      both(this.rendered(elementAround(element)), this.meeting(renderConditions(element))),
    );
  }

  /** Nothing around it hides it. */
  placed(element: Element): Condition {
    return getOrCreate(this.placing, element, () => {
      const outer = elementAround(element);
      const shown = directive(element, "show");
      const conditions = [...renderConditions(element), ...(shown ? [{ node: shown, wanted: true }] : [])];
      return both(outer ? this.usable(outer) : { parts: [SHOWN], gates: [] }, this.meeting(conditions));
    });
  }

  /** It is placed, and open if it is a modal. */
  usable(element: Element): Condition {
    const [prop, other] = openingProps(element);
    const opening = this.openersOf(element).length > 0;
    if (opening && !prop) return both(this.placed(element), { parts: [openedPart(element)] });
    const isOpenedByProp = prop && !other && !opening && looksLikeModal(element);
    return both(this.placed(element), isOpenedByProp ? this.meeting([{ node: prop, wanted: true }]) : {});
  }

  usesOf(element: Element): RefUse[] {
    const ref = refOf(element);
    return ref === undefined ? [] : this.refUses.filter((use) => use.ref === undefined || use.ref === ref);
  }

  /** The links by which the template comes to be seen. `members` are those that the component defines. */
  links(members: string[]): Link[] {
    const setters = [...this.latches.values()].flat();
    const openers = members.filter((member) => isOpener(member, false));
    const opensOnlyAPart =
      this.elements.some((element) => this.openersOf(element).length > 0) ||
      setters.some(
        ({ name, site }) => openers.map(memberPart).includes(partAround(site)) && this.hides(name),
      );
    const opensItself = (node: Node): boolean =>
      openers.includes(memberNameAt(node) ?? "") && templateContainer(node) !== undefined;
    const isModalAsAWhole = openers.length > 0 && !opensOnlyAPart && !this.nodes.some(opensItself);
    const showing = isModalAsAWhole ? [PART.unhidden, ...openers.map(memberPart)] : [PART.placed];
    return [
      ...showing.map((part) => always(part, toPart(SHOWN))),
      // Other files can set the state through a ref.
      ...[...this.latches.keys()].map((name) => always(memberPart(name), toPart(statePart(name)))),
      ...setters.map(({ name, site, value }) => ({
        ...both(this.at(site), { gates: value ? this.gates.in(value, true) : [] }),
        to: toPart(statePart(name)),
      })),
      ...this.elements.flatMap((element) =>
        this.usesOf(element)
          .filter(({ member }) => member === undefined || isOpener(member, looksLikeModal(element)))
          .map(({ site }) => ({ ...this.at(site), to: toPart(openedPart(element)) })),
      ),
    ];
  }

  private hides(name: string): boolean {
    return this.elements.some((element) => this.usable(element).parts.includes(statePart(name)));
  }

  private openersOf(element: Element): RefUse[] {
    return this.usesOf(element).filter(
      ({ member }) => member !== undefined && isOpener(member, looksLikeModal(element)),
    );
  }

  private meeting(conditions: { node: Node; wanted: boolean }[]): Condition {
    const names = conditions.flatMap(({ node, wanted }) => (wanted ? requiredNames(node) : []));
    return {
      parts: names.filter((name) => this.latches.has(name)).map(statePart),
      gates: conditions.flatMap(({ node, wanted }) => this.gates.in(node, wanted)),
    };
  }
}
