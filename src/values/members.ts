import { memoised } from "../workspace/collections";
import { isAccessor } from "../syntax/names";
import { isFunction, keyName, unwrap, type Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { ANY, prefixed, rest, throughGetter, type Follow, type Origin, type Query } from "./origin";

interface Entry {
  name: string | undefined;
  value: Node;
  isSpread: boolean;
}

/** The value of a member. For a getter, that is what it returns. */
function followValue(outline: Outline, value: Node, query: Query, follow: Follow): Origin[] {
  const bare = unwrap(value);
  if (!isFunction(bare) || !isAccessor(bare)) return follow(value, query);
  return outline.returnsOf(bare).flatMap((returned) => follow(returned, throughGetter(bare, query)));
}

/** Takes the first key of the path from an object, array, class or enum. Nothing where it has no such member. */
export function followMember(outline: Outline, container: Node, query: Query, follow: Follow): Origin[] {
  const key = query.path[0];
  if (container.type === "ArrayExpression") {
    const members = membersOf(container);
    if (key !== ANY && !/^\d+$/.test(key ?? "")) return [];
    const isShifted = members.some(({ type }) => type === "SpreadElement");
    const chosen = key === ANY || isShifted ? members : members.slice(Number(key), Number(key) + 1);
    return chosen.flatMap((element) =>
      element.type === "SpreadElement"
        ? follow(element.argument, prefixed(rest(query), ANY))
        : follow(element, rest(query)),
    );
  }
  const entries = entriesOf(container);
  const origins: Origin[][] = [];
  for (const { name, value, isSpread } of entries) {
    if (isSpread) origins.push(follow(value, query));
    else if (key === ANY || name === key) {
      origins.push(followValue(outline, value, rest(query), follow));
      if (key !== ANY) break;
    }
  }
  return origins.length > 1 ? origins.reverse().flat() : (origins[0] ?? []);
}

/** Last to first, since a later member replaces an earlier one of its name. */
const entriesOf = memoised((container: Node): Entry[] => {
  const entries: Entry[] = [];
  for (const member of membersOf(container)) {
    if (member.type === "SpreadElement")
      entries.push({ name: undefined, value: member.argument, isSpread: true });
    const value = member.type === "TSEnumMember" ? member.initializer : "value" in member && member.value;
    if (typeof value === "object" && value)
      entries.push({ name: nameOf(member), value: value as Node, isSpread: false });
  }
  return entries.reverse();
});

/** The names of all members of an object or enum, unless some are spread in or computed. */
export function memberNames(container: Node): string[] | undefined {
  if (container.type !== "ObjectExpression" && container.type !== "TSEnumDeclaration") return undefined;
  const names = membersOf(container).map(nameOf);
  return names.every((name) => name !== undefined) ? names : undefined;
}

function nameOf(member: Node): string | undefined {
  if (member.type !== "TSEnumMember") return keyName(member);
  return member.id.type === "Identifier" ? member.id.name : member.id.value;
}

export function isContainer(node: Node): boolean {
  return /^(ObjectExpression|ArrayExpression|ClassDeclaration|ClassExpression|TSEnumDeclaration)$/.test(
    node.type,
  );
}

function membersOf(container: Node): Node[] {
  switch (container.type) {
    case "ObjectExpression":
      return container.properties;
    case "ArrayExpression":
      return container.elements.filter((element) => element !== null);
    case "ClassDeclaration":
    case "ClassExpression":
      return container.body.body;
    case "TSEnumDeclaration": {
      // Older parsers have no body.
      const declaration: { body?: { members: Node[] }; members: Node[] } = container;
      return (declaration.body ?? declaration).members;
    }
    default:
      return [];
  }
}
