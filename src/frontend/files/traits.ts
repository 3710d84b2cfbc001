/** What a component may do that gets around a gate in its parent's template. Its own children count too. */
import { SELF_FIRED_EVENT, USER_EVENT } from "../../conventions/frontend";
import { hasCheck } from "../../project/has-check";
import type { Project } from "../../project/project";
import { getOrCreate } from "../../workspace/collections";
import type { Module, Modules } from "../modules";
import { listenersIn, spellingsOf, tagKey } from "./markup";

/** Plain JSON. */
export interface Traits {
  /** It may move content elsewhere in the page. */
  teleports: boolean;
  /** The keys of the events that it may send its parent with no user at work. "*" is any. */
  fires: string[];
  /** It may keep its slots and its events from some users. */
  checks: boolean;
}

const NONE: Traits = { teleports: false, fires: [], checks: false };

export function traitsFinder(project: Project, modules: Modules): (file: string) => Traits {
  const known = new Map<string, Traits>();

  function traitsOf(file: string): Traits {
    return getOrCreate(known, file, () => {
      known.set(file, NONE); // Ends a cycle of imports.
      const module = modules.get(file);
      const loaded = module.loads.map((other) => modules.get(other));
      const children = loaded.filter((other) => other.file.endsWith(".vue"));
      const below = children.map((child) => traitsOf(child.file));
      // A mixin or composable fires in the component's name.
      const own = [module, ...loaded.filter((other) => !children.includes(other))].flatMap(
        ({ firedEvents }) => firedEvents.map(tagKey),
      );
      const fromBelow = below.flatMap(({ fires }) => fires);
      const relays = listenersIn(module.markup).some((event) => mayFire(event, children, fromBelow));
      return {
        teleports: /<(teleport|portal)\b/i.test(module.markup) || below.some(({ teleports }) => teleports),
        // A listener that the component has no use for falls through to its root.
        fires: relays ? ["*"] : [...new Set([...own, ...fromBelow])],
        checks: hasCheck(project, file) || below.some(({ checks }) => checks),
      };
    });
  }

  /** An event that none of the `children` names comes from a package. */
  function mayFire(event: string, children: Module[], fired: string[]): boolean {
    if (USER_EVENT.test(event)) return false;
    if (SELF_FIRED_EVENT.test(event) || fired.includes("*") || fired.includes(tagKey(event))) return true;
    const names = ({ file }: Module): boolean =>
      spellingsOf(event).some((spelling) => project.tree.read(file)?.text?.includes(spelling));
    return !/^(input|change)$/.test(event) && !children.some(names);
  }

  return traitsOf;
}
