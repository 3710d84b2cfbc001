import { MIDDLEWARE_TAKER, RIGHT_OPTION } from "../conventions/check-names";
import type { Flow } from "../values/flow";
import { ANY } from "../values/origin";
import { spellings, type Importer } from "../values/strings";
import { calleeName, keyName, parentOf, unwrap, withWrappers, type Call, type Node } from "../syntax/nodes";

/** An argument, or a member of one, that is a known string or a list of them. */
export interface Argument {
  position: number;
  property?: string;
  texts: string[];
}

export function argumentsOf(call: Call, flow: Flow, importer: Importer): Argument[] {
  const exact = (node: Node, path: string[]): string[] =>
    spellings(flow, flow.origins(node, path), importer).flatMap(({ pattern }) =>
      pattern.length === 1 ? pattern : [],
    );
  const stringsOf = (node: Node): string[] => [
    ...exact(node, []),
    ...(unwrap(node).type === "ArrayExpression" || exact(node, ["0"]).length > 0 ? exact(node, [ANY]) : []),
  ];
  return call.arguments
    .flatMap((argument, position): Argument[] => {
      const bare = unwrap(argument.type === "SpreadElement" ? argument.argument : argument);
      if (bare.type !== "ObjectExpression") return [{ position, texts: stringsOf(bare) }];
      return bare.properties.flatMap((member) => {
        const property = keyName(member) ?? "";
        return member.type === "Property" && RIGHT_OPTION.test(property)
          ? [{ position, property, texts: stringsOf(member.value) }]
          : [];
      });
    })
    .filter(({ texts }) => texts.length > 0);
}

/** What becomes of a call's result. A decorator counts as middleware. */
export type Use = "condition" | "middleware" | "dropped" | "other";

export function useOf(node: Node): Use {
  const parent = parentOf(withWrappers(node));
  switch (parent?.type) {
    case "ArrayExpression":
      return useOf(parent) === "middleware" ? "middleware" : "other";
    case "CallExpression":
      return MIDDLEWARE_TAKER.test(calleeName(parent) ?? "") && isHandlerOf(parent, node)
        ? "middleware"
        : "other";
    case "Decorator":
      return "middleware";
    case "IfStatement":
    case "UnaryExpression":
      return "condition";
    case "ExpressionStatement":
      return "dropped";
    default:
      return "other";
  }
}

/** A route's last argument is its work, and `map.get(key())` has no other. */
function isHandlerOf(route: Call, node: Node): boolean {
  return calleeName(route) === "use" || route.arguments.at(-1) !== node;
}
