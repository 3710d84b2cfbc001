import type { TSESTree } from "@typescript-eslint/utils";
import { isCondition } from "../syntax/conditions";
import { calleeName, parentOf, stringValue, type FunctionNode, type Node } from "../syntax/nodes";
import type { Flow } from "./flow";
import type { Origin } from "./origin";
import { piecesOf } from "./strings";

/** The pieces of a name. A number stands for the argument at that index. */
export type Template = (string | number)[];

const MAX_DEPTH = 20;
const MAX_USES = 100;

/** How `origin` is built around the parameters of one function, where that is all that they are there for. */
export function templateOf(
  flow: Flow,
  { node, path }: Origin,
): { fn: FunctionNode; index: number; template: Template } | undefined {
  const parameters: NonNullable<Origin["parameter"]>[] = [];
  const templateIn = (piece: Node | string, depth: number): (Template[number] | undefined)[] => {
    if (typeof piece === "string") return [piece];
    const [origin, other] = flow.origins(piece);
    if (!origin || other || origin.path.length > 0 || depth > MAX_DEPTH) return [undefined];
    if (!origin.parameter)
      return (
        piecesOf(origin.node)?.flatMap((next) => templateIn(next, depth + 1)) ?? [stringValue(origin.node)]
      );
    parameters.push(origin.parameter);
    return [piece.type === "Identifier" && !isInspected(flow, piece) ? origin.parameter.index : undefined];
  };
  const template = path.length > 0 || !piecesOf(node) ? [] : templateIn(node, 0);
  const [first] = parameters;
  return first &&
    parameters.every(({ fn }) => fn === first.fn) &&
    template.every((piece) => piece !== undefined)
    ? { ...first, template: template.filter((piece) => piece !== "") }
    : undefined;
}

/** Whether a function looks at its parameter, and so may treat some values in another way. */
export function isInspected({ outline }: Flow, parameter: TSESTree.Identifier): boolean {
  const uses = outline.usesOf(parameter);
  return (
    uses.length > MAX_USES ||
    uses.some((use) => {
      const parent = parentOf(use);
      if (parent?.type === "BinaryExpression") return parent.operator !== "+";
      if (parent?.type === "CallExpression")
        return /^(includes|has|indexOf|test|isArray)$/.test(calleeName(parent) ?? "");
      return (
        /^(SwitchStatement|(Member|Unary|Logical)Expression)$/.test(parent?.type ?? "") || isCondition(use)
      );
    })
  );
}
