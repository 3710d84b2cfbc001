/*
 * Finds the comparisons of the current user's role that decide access. It starts at each decision, such as an `if`
 * or a `:disabled`, and follows its condition back to the comparisons that it is made of.
 */
import { CURRENT_USER_WORDS, DECIDING_FUNCTION } from "../../conventions/roles";
import type { Origin } from "../../values/origin";
import { spellings } from "../../values/strings";
import { conditionsIn, disables } from "../../syntax/conditions";
import { decidesAccess } from "./display";
import { functionName, wordsIn } from "../../syntax/names";
import { calleeName, nodesIn, parentOf, receiverOf, type Node } from "../../syntax/nodes";
import { asksOwnRole, isOwnRole } from "./own-roles";
import type { SourceFile } from "../../checks/source-file";

/** A comparison of the current user's role with the names of roles, whose result decides something. */
export interface RoleCheck {
  node: Node;
  roles: string[];
}

const MAX_STEPS = 200;

/** Whether `text` may compare the current user's role with one of `roles`: by a literal, or by a constant. */
export function mayCompareRoles(text: string, roles: string[]): boolean {
  if (!/role/i.test(text) || !CURRENT_USER_WORDS.test(text)) return false;
  // The name of a model or table is no role.
  const words =
    text.match(/(?<=(?<!models\[)["'`])[\w -]+(?=["'`])|\b[A-Z][A-Z_]+\b|(?<=[Rr]oles?\.)[A-Z]\w+/g) ?? [];
  const names = roles.map(wordsIn);
  return words.some((word) =>
    /^[A-Z_]+$/.test(word)
      ? names.some((name) => wordsIn(word).includes(name))
      : names.includes(wordsIn(word)),
  );
}

export function findRoleChecks(source: SourceFile, roles: string[]): RoleCheck[] {
  const { outline } = source;
  const answers = outline.functions
    .filter((fn) => DECIDING_FUNCTION.test(wordsIn(functionName(fn) ?? "")))
    .flatMap((fn) => outline.returnsOf(fn));
  const disabling = outline.templateValues.filter(disables);
  const decisions = [...conditionsIn(outline).filter(decidesAccess), ...answers, ...disabling];
  const switches = outline.tests.flatMap(({ node }) =>
    parentOf(node)?.type === "SwitchStatement" ? [node] : [],
  );
  return [...new Set([...decisions.flatMap((node) => ingredientsOf(source, node)), ...switches])].flatMap(
    (node) => {
      const named = comparedNames(source, node).filter((name) => roles.includes(name));
      return named.length > 0 && !source.isInsideSeed(node) ? [{ node, roles: [...new Set(named)] }] : [];
    },
  );
}

/** The comparisons and calls that the truth of `condition` is worked out from, through the functions of the file. */
function ingredientsOf({ flow, outline }: SourceFile, condition: Node): Node[] {
  const found = new Set<Node>();
  const add = (value: Node): void => {
    for (const { node, path } of flow.origins(value))
      if (path.every((key) => key === "length") && found.size < MAX_STEPS) found.add(node);
  };
  add(condition);
  for (const node of found) {
    if (node.type === "UnaryExpression") add(node.argument);
    if (node.type === "BinaryExpression") [node.left, node.right].forEach(add);
    if (node.type !== "CallExpression") continue;
    const isSearch = /^(some|every|find|filter)$/.test(calleeName(node) ?? "");
    const fn = flow.functionOf((isSearch ? node.arguments[0] : undefined) ?? node.callee);
    if (fn) outline.returnsOf(fn).forEach(add);
  }
  return [...found];
}

/** The strings that `node` compares with a role of the current user. */
function comparedNames(source: SourceFile, node: Node): string[] {
  const { flow, importer } = source;
  const elementsOfSet = (origin: Origin): Origin[] =>
    origin.node.type === "NewExpression"
      ? origin.node.arguments.flatMap((list) => flow.origins(list))
      : [origin];
  const names = (value: Node | null | undefined): string[] =>
    spellings(flow, value ? flow.origins(value).flatMap(elementsOfSet) : [], importer).flatMap(
      ({ pattern }) => (pattern.length === 1 ? pattern : []),
    );
  const either = (a: Node, b: Node): string[] => {
    if (isOwnRole(source, a)) return names(b);
    return isOwnRole(source, b) ? names(a) : [];
  };
  const parent = parentOf(node);
  if (parent?.type === "SwitchStatement") {
    const refuses = nodesIn(parent).some(
      ({ type }) => type === "ThrowStatement" || type === "AwaitExpression",
    );
    return refuses && isOwnRole(source, node) ? parent.cases.flatMap(({ test }) => names(test)) : [];
  }
  if (node.type === "BinaryExpression")
    return /^[!=]=/.test(node.operator) ? either(node.left, node.right) : [];
  if (node.type !== "CallExpression") return [];
  const [receiver, [argument], method = ""] = [receiverOf(node), node.arguments, calleeName(node)];
  if (receiver && argument && /^(includes|indexOf|has)$/.test(method)) return either(receiver, argument);
  return asksOwnRole(source, node) ? node.arguments.flatMap(names) : [];
}
