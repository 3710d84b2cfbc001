/**
 * What the tags and directives of a template stand for, in Vue's order: a top-level name of `<script setup>`, then the
 * options `components` and `directives`, and then what the whole app has. `<share-button>` finds `shareButton` and
 * `ShareButton`, and `v-can` finds `vCan`.
 */
import { NATIVE_TAGS } from "../../conventions/vue";
import { keyName, nodesIn, parentOf, type Node } from "../../syntax/nodes";
import type { Outline } from "../../syntax/outline";
import { isComponent, membersIn } from "../../values/component";
import { memoised, own } from "../../workspace/collections";
import { hasProp, tagOf, type Element } from "../elements";
import { isComponentTag, spellingsOf, tagKey } from "../files/markup";
import { PART, toPart, type PartTarget } from "../links";
import type { NameTargets } from "./name-targets";

type Option = "components" | "directives";

export class Bindings {
  constructor(readonly names: NameTargets) {}

  /** What `element` renders. For `<component :is>`, that may be each component that the file registers. */
  componentsOf(element: Element): PartTarget[] {
    if (isDynamic(element)) return this.registered("components").flatMap((value) => this.targetsOf(value));
    const tag = tagOf(element);
    if (!isComponentTag(tag)) return [];
    const [head = "", member] = tag.split(".");
    const local = this.inSetup(head) ?? this.registered("components", tag);
    const global = own(this.names.globals.components, tagKey(tag)) ?? [];
    return local.length > 0
      ? local.flatMap((value) => this.targetsOf(value, member))
      : global.map((file) => toPart(PART.whole, file));
  }

  /** The values that this file gives the directive `name`. */
  directive(name: string): Node[] {
    return this.inSetup(`v-${name}`) ?? this.registered("directives", name);
  }

  /** An import goes before a variable that may hold a ref. */
  private inSetup(name: string): Node[] | undefined {
    const members = membersIn(this.names.source.outline).filter(({ component }) => !component);
    const definitions = spellingsOf(name).flatMap((spelling) =>
      members.flatMap((member) => (member.name === spelling ? member.definition : [])),
    );
    const [id] = [
      ...definitions.flatMap((definition) => ("local" in definition ? definition.local : [])),
      ...definitions.flatMap((definition) => ("id" in definition ? (definition.id ?? []) : [])),
    ];
    return id && [id];
  }

  private registered(option: Option, name?: string): Node[] {
    const spellings = name === undefined ? undefined : spellingsOf(name);
    const properties = registrationsIn(this.names.source.outline)[option];
    return properties
      .filter((property) => spellings?.includes(keyName(property) ?? "") ?? true)
      .flatMap(({ value }) => value ?? []);
  }

  private targetsOf(value: Node, member?: string): PartTarget[] {
    const { names } = this;
    const loaders = names.source.flow.origins(value).flatMap(({ node }) => nodesIn(node));
    const files = [...names.imported(value, member), ...loaders.flatMap((node) => names.loadedBy(node))];
    // A component can also be written in place, as a function or an object.
    return files.length === 0 && value.type === "Identifier" ? names.variable(value) : files;
  }
}

const registrationsIn = memoised(({ properties }: Outline) => ({
  components: properties.filter((property) => isRegistration(property, "components")),
  directives: properties.filter((property) => isRegistration(property, "directives")),
}));

/** Whether `element` chooses its component at run time. */
export function isDynamic(element: Element): boolean {
  return hasProp(element, "is") && tagOf(element) === element.rawName;
}

export function isNative(element: Element): boolean {
  return NATIVE_TAGS.has(tagOf(element)) && !isDynamic(element);
}

/** Whether `node` is a property of `option`. Registering a component does not show it. */
export function isRegistration(node: Node, option: Option = "components"): boolean {
  const holder = node.type === "Property" ? parentOf(node.parent) : undefined;
  return holder?.type === "Property" && keyName(holder) === option && isComponent(holder.parent);
}
