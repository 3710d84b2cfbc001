import { WILDCARD_RIGHT } from "../conventions/rights-in-use";
import { placeOf } from "../syntax/locations";
import { keyName, parentOf, stringValue, withWrappers, type Node } from "../syntax/nodes";
import { Modules } from "../values/modules";
import { memoised } from "../workspace/collections";
import { formatPlace, type Place } from "../workspace/place";
import { isRelative } from "../workspace/resolve-module";
import type { Project } from "./project";

// Some checks go by a list in the source, such as `{ cashier: ["till:open"] }`, and not by the database.
// Such a list has a role as its key, and lies in the file of a check or in one that this imports.

interface ListedGrant {
  role: string;
  right: string;
  place: Place;
}

/** The grants that such a list makes and the catalogue does not have. */
export const listedGrants = memoised((project: Project): ListedGrant[] => {
  const { tree, config } = project;
  const homes = config.checks.flatMap(({ module }) => module ?? []);
  const lookup = project.lookupIfAny();
  if (!lookup || homes.length === 0) return [];
  const modules = new Modules(tree, config.aliases);
  const stringsIn = (file: string): Node[] => modules.open(file)?.flow.outline.strings ?? [];
  const imported = homes.flatMap((home) =>
    stringsIn(home)
      .map((node) => stringValue(node) ?? "")
      .filter(
        (text) => isRelative(text) || Object.keys(config.aliases).some((alias) => text.startsWith(alias)),
      )
      .flatMap((specifier) => modules.resolve(home, specifier) ?? []),
  );
  const roles = new Map(lookup.roles.map((role) => [role.toLowerCase(), role]));
  // What the seeders read is in the catalogue.
  const files = [...new Set([...homes, ...imported])].filter((file) => !lookup.files.has(file));
  return files.flatMap((file) => {
    const listed = stringsIn(file).flatMap((node) => {
      const [role, right] = [roles.get(keyOfList(node)?.toLowerCase() ?? ""), stringValue(node)];
      return role === undefined || right === undefined ? [] : [{ role, right, place: placeOf(file, node) }];
    });
    const isOfRights = listed.some(({ right }) => lookup.right(right) ?? lookup.names.nearest(right)[0]);
    return (isOfRights ? listed : []).filter(
      ({ role, right }) => !WILDCARD_RIGHT.test(right) && !lookup.holdersOf(right).includes(role),
    );
  });
});

/** "cashier" for an element of `cashier: […]` or of `[ROLES.CASHIER]: […]`. */
function keyOfList(element: Node): string | undefined {
  const list = parentOf(element);
  const property = list?.type === "ArrayExpression" ? parentOf(withWrappers(list)) : undefined;
  return property?.type === "Property" ? (keyName(property) ?? keyName(property.key)) : undefined;
}

/** A clause that limits the claim that `right` refuses everyone. It is empty unless such a list has the right. */
export function unlessListed(project: Project, right: string): string {
  const listed = listedGrants(project).find((grant) => grant.right === right);
  return listed ? `, unless the check goes by the list at ${formatPlace(listed.place)}` : "";
}
