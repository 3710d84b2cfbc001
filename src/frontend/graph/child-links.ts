import { customDirectivesOf, directiveOf, type Element } from "../elements";
import type { TemplateGates } from "../gates/template";
import { asGuess, both, memberPart, PART, toPart, type Link, type PartTarget } from "../links";
import { isDynamic, type Bindings } from "./bindings";
import type { NameTargets } from "./name-targets";

/** The links from one element, and from the uses of its ref, into its component and its directives. */
export function childLinks(
  element: Element,
  gates: TemplateGates,
  bindings: Bindings,
  names: NameTargets,
): Link[] {
  const components = bindings.componentsOf(element);
  const links = components.flatMap((component) => linksInto(gates, element, component));
  const directives = customDirectivesOf(element)
    .flatMap((attribute) => bindings.directive(directiveOf(attribute) ?? ""))
    .flatMap((value) => (value.type === "Identifier" ? names.variable(value) : []));
  return [
    ...(isDynamic(element) || components.length > 1 ? links.map(asGuess) : links),
    ...directives.map((to) => ({ ...gates.rendered(element), to })),
  ];
}

function linksInto(gates: TemplateGates, element: Element, component: PartTarget): Link[] {
  const { file } = component;
  const rendered = gates.rendered(element);
  if (!file?.endsWith(".vue")) return [{ ...rendered, to: component }];
  return [
    { ...rendered, to: toPart(PART.start, file) },
    { ...gates.placed(element), to: toPart(PART.placed, file) },
    { ...gates.usable(element), to: toPart(PART.usable, file) },
    { ...both(rendered, gates.displayed(element)), to: toPart(PART.displayed, file) },
    ...gates.modals.refUsesOf(element).map(({ ref, member, site }) => {
      const to = toPart(member === undefined ? PART.whole : memberPart(member), file);
      const link = { ...both(rendered, gates.at(site)), to };
      return ref === undefined || member === undefined ? asGuess(link) : link;
    }),
  ];
}
