import { keyName, nodesIn, type Node } from "../syntax/nodes";
import { both, memberPart, PART, toPart, type Link, type PartTarget } from "./links";
import type { Names } from "./names";
import { isRegistration } from "./parts";
import { hasProp, tagKey, type Element } from "./template";
import type { View } from "./view";

/** The links from a template, and from the uses of its refs, into the components that it shows. */
export function childLinks(names: Names, view: View): Link[] {
  const { outline, parsed } = names.source;
  const registered = outline.properties.flatMap((property) =>
    property.value && isRegistration(property)
      ? { key: tagKey(keyName(property) ?? ""), value: property.value }
      : [],
  );
  const inSetup = (parsed.scopeManager?.scopes ?? [])
    .flatMap(({ block, variables }) => (block.type === "Program" ? variables : []))
    .flatMap(({ name, defs: [definition] }) =>
      definition && /^[A-Z]/.test(name) ? { key: tagKey(name), value: definition.name } : [],
    );

  function valuesFor(element: Element): Node[] {
    if (hasProp(element, "is")) return registered.map(({ value }) => value);
    // A variable cannot stand for a tag of HTML.
    const known = /[A-Z-]/.test(element.rawName) ? [...registered, ...inSetup] : registered;
    const tag = tagKey(element.rawName);
    const found = known.find(({ key }) => key === tag);
    return found ? [found.value] : [];
  }

  return view.elements.flatMap((element) =>
    valuesFor(element)
      .flatMap((value) => componentsIn(names, value))
      .flatMap((component) => linksInto(view, element, component)),
  );
}

function componentsIn(names: Names, value: Node): PartTarget[] {
  const loaders = names.source.flow.origins(value).flatMap(({ node }) => nodesIn(node));
  return [...names.imported(value), ...loaders.flatMap((node) => names.loadedBy(node))];
}

function linksInto(view: View, element: Element, component: PartTarget): Link[] {
  const { file } = component;
  if (!file?.endsWith(".vue")) return [{ ...view.rendered(element), to: component }];
  return [
    { ...view.rendered(element), to: toPart(PART.start, file) },
    { ...view.placed(element), to: toPart(PART.placed, file) },
    { ...view.usable(element), to: toPart(PART.unhidden, file) },
    ...view.usesOf(element).map(({ member, site }) => ({
      ...both(view.rendered(element), view.at(site)),
      to: toPart(member === undefined ? PART.whole : memberPart(member), file),
    })),
  ];
}
