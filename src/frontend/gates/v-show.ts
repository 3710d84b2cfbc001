/**
 * What gets around `v-show`, which only sets `display: none` on one element. In `<Chart v-show="isAdmin" @ready="load">`,
 * the chart is mounted for everyone, and may send `ready` from a hook. Content that a `<Teleport>` moves elsewhere is
 * not hidden at all.
 */
import { SELF_FIRED_EVENT, USER_EVENT } from "../../conventions/frontend";
import { templateOf } from "../../syntax/template";
import { childrenOf, directive, directiveOf, type Attribute, type Element } from "../elements";
import { tagKey } from "../files/markup";
import type { Traits } from "../files/traits";
import { isNative, type Bindings } from "../graph/bindings";
import { looksLikeModal } from "./modals";

/** Whether what stands inside `element` may be shown elsewhere. The modals of most packages do that. */
export function movesContent(element: Element, traits: (Traits | undefined)[]): boolean {
  if (isNative(element)) return false;
  if (/^(teleport|portal)$/i.test(element.rawName)) return true;
  return traits.length > 0 ? traits.some((known) => known?.teleports ?? true) : looksLikeModal(element);
}

/** Whether `listener` can run while its element is hidden. */
export function firesUnseen(element: Element, listener: Attribute, traits: (Traits | undefined)[]): boolean {
  const name = listener.key.argument?.name;
  const event = directiveOf(listener) === "model" ? `update:${name ?? "modelValue"}` : name;
  if (SELF_FIRED_EVENT.test(event ?? "")) return true;
  if (isNative(element)) return false;
  if (event === undefined || movesContent(element, traits)) return true;
  const fires = (known: Traits | undefined): boolean =>
    known?.fires.includes(tagKey(event)) === true ||
    ((known?.fires.includes("*") ?? true) && !USER_EVENT.test(event));
  return (traits.length > 0 ? traits : [undefined]).some(fires);
}

/** Whether a component that `element` renders has no single root. A root that is a component is looked into. */
export function hasSeveralRoots(
  element: Element,
  bindings: Bindings,
  bindingsOf: (file: string) => Bindings | undefined,
): boolean {
  const files = new Set(bindings.componentsOf(element).flatMap(({ file }) => file ?? []));
  for (const file of files) {
    const child = bindingsOf(file);
    const roots = childrenOf(child && templateOf(child.names.source.outline.program));
    if (roots.filter((root) => !directive(root, "else") && !directive(root, "else-if")).length > 1)
      return true;
    if (roots.some((root) => directive(root, "for") ?? /^(slot|template)$/.test(root.rawName))) return true;
    for (const { file: inner } of roots.flatMap((root) => child?.componentsOf(root) ?? []))
      if (inner) files.add(inner);
  }
  return false;
}
