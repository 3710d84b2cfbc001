// Turns `this.isAdmin(id)` into `this.hasAccess("right", id)`, and a read of the store's `isAdmin` into a call of its
// right check. Where that could change what the code does, it gives the reason in place of an edit.
import { groupBy, memoised } from "../../workspace/collections";
import type { Seed } from "../../workspace/config";
import { isFromComposable } from "../../values/callees";
import { isGetter } from "../../checks/inference/check";
import type { Edit } from "../../syntax/edit";
import { thisBinder } from "../../syntax/names";
import {
  keyName,
  parentOf,
  templateContainer,
  unwrap,
  withWrappers,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { findAdminDecisions, type AdminDecision } from "./admin-decisions";
import type { SourceFile } from "../../checks/source-file";

/** How an `isAdmin` decision becomes a check of a right, or why it cannot. */
export type Rewrite = { target: Node; to(right: string): Edit } | { obstacle: string };

export function rewriteOf(source: SourceFile, decision: AdminDecision, seeds: Seed[]): Rewrite {
  const { node, ask, isPending, isRestriction } = decision;
  if (isPending) return { obstacle: "the check is not awaited, so it gives everyone the same answer today" };
  if (isRestriction) return { obstacle: "it lets admins off a right that restricts its holders" };
  if (source.flow.origins(node).length > 1) return { obstacle: "the value has more than one source" };
  if (isFromComposable(ask.origin))
    return { obstacle: "it comes from a composable, which may not ask the store" };
  if (ask.origin.isInherited && !source.seedOf(ask.callee))
    return { obstacle: "it comes from a mixin, which is known only by this name" };
  if (decision.redundantOperand)
    return { obstacle: "it is redundant beside a right check, and can be removed" };
  const isRead = ask.callee.isRead ?? false;
  const check = seeds.find((seed) => seed.position === 0 && isGetter(seed) === isRead);
  if (!check) return { obstacle: "no configured check takes the right as its first argument" };
  if (isRead) return rewriteRead(source, decision, check.name);

  const call = ask.origin.node;
  const adminCheck = seeds.find((seed) => seed.position === undefined && !isGetter(seed));
  if (call.type !== "CallExpression" || ask.callee.name !== adminCheck?.name)
    return { obstacle: `it asks through ${ask.callee.name}()` };
  if (ask.callee.via) return { obstacle: `it asks through ${ask.callee.via}()` };
  if (call !== node && callsWithOtherUses(source).has(call))
    return { obstacle: "the value is stored and also used for something else" };
  return rewriteCall(source, call, check.name);
}

/** The quote that a new string at `node` can use: in a template, the one that the attribute does not. */
function quoteAt(source: SourceFile, node: Node): string {
  const container = templateContainer(node);
  if (container) return source.text[container.range[0]] === "'" ? '"' : "'";
  return usualQuoteIn(source);
}

const usualQuoteIn = memoised(({ file, outline, text }: SourceFile): string => {
  const hasTemplate = file.endsWith(".vue");
  const quotes = outline.strings
    .filter((string) => string.type === "Literal" && !(hasTemplate && templateContainer(string)))
    .map(({ range }) => text[range[0]]);
  const count = (quote: string): number => quotes.filter((used) => used === quote).length;
  return count("'") > count('"') ? "'" : '"';
});

function rewriteCall(source: SourceFile, call: Call, check: string): Rewrite {
  const callee = unwrap(call.callee);
  if (callee.type !== "MemberExpression" || callee.computed) {
    return { obstacle: `${check} may not be in scope here` };
  }
  const [first] = call.arguments;
  const opening = source.text.indexOf("(", call.callee.range[1]) + 1;
  const between = source.text.slice(callee.property.range[1], opening);
  if (between.includes("/")) return { obstacle: "a comment stands inside the call" };
  const quote = quoteAt(source, call);
  return {
    target: call,
    to: (right) => ({
      range: [callee.property.range[0], opening],
      text: `${check}${between}${quote}${right}${quote}${first ? ", " : ""}`,
    }),
  };
}

/** The calls whose stored answer serves more than decisions that can be converted. */
const callsWithOtherUses = memoised((source: SourceFile): Set<Node> => {
  const byCall = groupBy(findAdminDecisions(source), ({ ask }) => ask.origin.node);
  const mixed = [...byCall].filter(
    ([call, sharing]) =>
      sharing.some(({ isRestriction }) => isRestriction) || isUsedElsewhere(source, call, sharing),
  );
  return new Set(mixed.map(([call]) => call));
});

function isUsedElsewhere({ outline }: SourceFile, call: Node, decisions: AdminDecision[]): boolean {
  const declarator = parentOf(withWrappers(call));
  const variable =
    declarator?.type === "VariableDeclarator" && declarator.id.type === "Identifier"
      ? outline.variableOf(declarator.id)
      : undefined;
  const decided = new Set<Node>(decisions.map(({ node }) => node));
  return !variable?.references.every((use) => use.isWrite || decided.has(use.identifier));
}

function rewriteRead(source: SourceFile, decision: AdminDecision, getter: string): Rewrite {
  const { node } = decision;
  const container = templateContainer(node);
  if (container && !/["'{]/.test(source.text[container.range[0]] ?? "")) {
    return { obstacle: "the attribute has no quotes" };
  }
  const getters = gettersAt(source, decision);
  if (getters === undefined) return { obstacle: "the store is not at hand here" };
  const quote = quoteAt(source, node);
  return {
    target: node,
    to: (right) => ({
      range: node.range,
      text: `${getters}[${quote}${getter}${quote}](${quote}${right}${quote})`,
    }),
  };
}

/** An expression for the store's getters that is valid where the decision is. */
function gettersAt(source: SourceFile, { node, ask }: AdminDecision): string | undefined {
  const holderOf = (access: Node | undefined): Node | undefined =>
    access?.type === "MemberExpression" && keyName(access)?.includes("/") ? access.object : undefined;
  const direct = holderOf(node);
  if (direct) return source.textOf(direct);
  if (templateContainer(node)) return "$store.getters";
  if (
    node.type === "MemberExpression" &&
    node.object.type === "ThisExpression" &&
    source.file.endsWith(".vue")
  ) {
    return "this.$store.getters";
  }
  // Where the answer was stored, as in `const isAdmin = computed(() => store.getters["auth/isAdmin"])`.
  let access = ask.origin.access;
  while (access?.type === "MemberExpression" && !holderOf(access)) access = parentOf(access);
  const holder = holderOf(access);
  return holder && meansTheSameAt(source, holder, node) ? source.textOf(holder) : undefined;
}

function meansTheSameAt({ outline }: SourceFile, expression: Node, place: Node): boolean {
  let root = unwrap(expression);
  while (root.type === "MemberExpression" && !root.computed) root = unwrap(root.object);
  if (root.type === "ThisExpression") return thisBinder(root) === thisBinder(place);
  const variable = root.type === "Identifier" ? outline.variableOf(root) : undefined;
  return variable !== undefined && outline.scopes.variableNamed(variable.name, place) === variable;
}

/** Drops `operand` from its `&&` or `||`, unless a comment or half a pair of parentheses would go with it. */
export function removalOf(text: string, operand: Node): Edit[] {
  const chain = parentOf(operand);
  if (chain?.type !== "LogicalExpression") return [];
  const kept = chain.left === operand ? chain.right : chain.left;
  const between = text.slice(chain.left.range[1], chain.right.range[0]);
  if (between.includes("/")) return [];
  const isWrapped = between.includes(kept === chain.left ? ")" : "(");
  const keptText = text.slice(...kept.range);
  return [{ range: chain.range, text: isWrapped ? `(${keptText})` : keptText }];
}
