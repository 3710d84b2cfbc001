import type { TSESTree } from "@typescript-eslint/utils";
import { isAccessor } from "../syntax/names";
import { isFunction, keyName, unwrap, type Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { ANY, prefixed, rest, throughGetter, type Follow, type Origin, type Query } from "./origin";

/** The value of a member. For a getter, that is what it returns. */
function followValue(outline: Outline, value: Node, query: Query, follow: Follow): Origin[] {
  const bare = unwrap(value);
  if (!isFunction(bare) || !isAccessor(bare)) return follow(value, query);
  return outline.returnsOf(bare).flatMap((returned) => follow(returned, throughGetter(bare, query)));
}

/** Takes the first key of the path from an object, array, class or enum. Nothing where it has no such member. */
export function followMember(outline: Outline, container: Node, query: Query, follow: Follow): Origin[] {
  const [key] = query.path;
  const members = membersOf(container);
  if (container.type === "ArrayExpression") {
    if (key !== ANY && !/^\d+$/.test(key ?? "")) return [];
    const isShifted = members.some(({ type }) => type === "SpreadElement");
    const chosen = key === ANY || isShifted ? members : members.slice(Number(key), Number(key) + 1);
    return chosen.flatMap((element) =>
      element.type === "SpreadElement"
        ? follow(element.argument, prefixed(rest(query), ANY))
        : follow(element, rest(query)),
    );
  }
  const origins: Origin[][] = [];
  for (const member of members.toReversed()) {
    if (member.type === "SpreadElement") {
      origins.push(follow(member.argument, query));
      continue;
    }
    const [name, value] =
      member.type === "TSEnumMember"
        ? [enumKey(member), member.initializer]
        : [keyName(member), "value" in member ? member.value : undefined];
    if ((key !== ANY && name !== key) || typeof value !== "object" || !value) continue;
    origins.push(followValue(outline, value as Node, rest(query), follow));
    if (key !== ANY) break;
  }
  return origins.reverse().flat();
}

/** The names of all members of an object or enum, unless some are spread in or computed. */
export function memberNames(container: Node): string[] | undefined {
  if (container.type !== "ObjectExpression" && container.type !== "TSEnumDeclaration") return undefined;
  const names = membersOf(container).map((member) =>
    member.type === "TSEnumMember" ? enumKey(member) : keyName(member),
  );
  return names.every((name) => name !== undefined) ? names : undefined;
}

function enumKey({ id }: TSESTree.TSEnumMember): string {
  return id.type === "Identifier" ? id.name : id.value;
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
