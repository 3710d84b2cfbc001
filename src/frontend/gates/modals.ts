/**
 * A modal is rendered for all, but only those who open it can use it. With `<Confirm ref="dialog">`, they are those
 * who reach `$refs.dialog.open()`. A component with a method `open` is a modal as a whole, unless that method opens
 * only a part of it.
 */
import type { SourceFile } from "../../checks/source-file";
import { MODAL, OPENING_PROP, OPENS_COMPONENT, OPENS_MODAL } from "../../conventions/frontend";
import { templateContainer, type Node } from "../../syntax/nodes";
import { memberNameAt } from "../../values/component";
import { attributesOf, expressionOf, isElement, propOf, refOf, type Element } from "../elements";
import { refUsesOf, type RefUse } from "./template-refs";

export class Modals {
  private readonly refUses: RefUse[];

  constructor(
    source: SourceFile,
    private readonly nodes: Node[],
  ) {
    this.refUses = refUsesOf(source, nodes, new Set(nodes.filter(isElement).map(refOf)));
  }

  refUsesOf(element: Element): RefUse[] {
    const ref = refOf(element);
    return ref === undefined ? [] : this.refUses.filter((use) => use.ref === undefined || use.ref === ref);
  }

  /** The one way in which `element` is opened: through its ref, or by the expression of a prop. */
  openerOf(element: Element): "ref" | Node | undefined {
    const [prop, other] = attributesOf(element).filter((attribute) =>
      OPENING_PROP.test(propOf(attribute) ?? ""),
    );
    if (this.isOpenedByRef(element)) return prop ? undefined : "ref";
    return prop && !other && looksLikeModal(element) ? (expressionOf(prop) ?? prop) : undefined;
  }

  /** The places that open `element` through its ref, or hand the ref on. */
  possibleOpenings(element: Element): Node[] {
    return this.refUsesOf(element)
      .filter(({ member }) => member === undefined || opens(member, element))
      .map(({ site }) => site);
  }

  /** Those of `members` that open the whole component. None where it is no modal, or has a button that opens it. */
  openersOfWhole(members: string[], showsAPart: (member: string) => boolean): string[] {
    const openers = members.filter((member) => OPENS_COMPONENT.test(member));
    const isOnlyAPart = (): boolean =>
      openers.some(showsAPart) || this.nodes.some((node) => isElement(node) && this.isOpenedByRef(node));
    const opensItself = (node: Node): boolean =>
      openers.includes(memberNameAt(node) ?? "") && templateContainer(node) !== undefined;
    return openers.length === 0 || isOnlyAPart() || this.nodes.some(opensItself) ? [] : openers;
  }

  private isOpenedByRef(element: Element): boolean {
    return this.refUsesOf(element).some(({ member }) => member !== undefined && opens(member, element));
  }
}

export function looksLikeModal(element: Element): boolean {
  return MODAL.test(`${element.rawName} ${refOf(element) ?? ""}`);
}

function opens(member: string, element: Element): boolean {
  return (looksLikeModal(element) ? OPENS_MODAL : OPENS_COMPONENT).test(member);
}
