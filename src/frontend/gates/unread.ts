/**
 * Finds what may be a gate and cannot be read, such as `v-if="allowed"` where `allowed` is a prop. To say who may be
 * offered an event, these count as open. To say who surely is, they count as closed. A condition on the component's
 * own data, such as `v-if="items.length"`, is no gate either way.
 */
import type { SourceFile } from "../../checks/source-file";
import { ACCESS_WORDS, HIDING_ATTRIBUTE, NEUTRAL_MEMBER, OUTSIDE_VALUE } from "../../conventions/frontend";
import { relevantCodeIn } from "../../simulation/relevance";
import { OTHER, type User } from "../../simulation/user";
import { wordsIn } from "../../syntax/names";
import {
  calleeName,
  contains,
  isFunction,
  keyName,
  nodesIn,
  parentOf,
  receiverOf,
  templateContainer,
  unwrap,
  withWrappers,
  type Node,
} from "../../syntax/nodes";
import { isComponent, memberAt, memberNameAt } from "../../values/component";
import { getOrCreate, once } from "../../workspace/collections";
import { attributesOf, customDirectivesOf, directiveOf, expressionOf, propOf, type Element } from "../elements";
import type { Traits } from "../files/traits";
import { isNative } from "../graph/bindings";
import type { Gate } from "../links";
import { isUse } from "../uses";
import type { Conditions } from "./conditions";

export class UnreadGates {
  private readonly verdicts = new Map<Node, boolean>();

  constructor(
    private readonly source: SourceFile,
    private readonly conditions: Conditions,
  ) {}

  /** Each operand of `condition` must be decided for a role, or have nothing to do with the user. */
  in(condition: Node): Gate[] {
    const { reach } = this.conditions;
    return operandsOf(condition)
      .filter((operand) => this.mayDependOnUser(operand))
      .flatMap((operand) =>
        this.closed(operand, (user) => reach.past(operand, true, user).isOpen && reach.past(operand, false, user).isOpen),
      );
  }

  /** The tests and guards that run before `node`, and the settings beside it, as in a route or a menu entry. */
  before(node: Node): Gate[] {
    if (this.redirects()) return this.closed(node);
    const { tests, calls } = this.source.outline;
    const ancestors: Node[] = [];
    for (let parent = parentOf(node); parent; parent = parentOf(parent)) ancestors.push(parent);
    const scope = templateContainer(node) ?? ancestors.findLast(isFunction);
    const isEarlier = (other: Node): boolean =>
      other.range[1] <= node.range[0] && (scope ? contains(scope, other) : ancestors.includes(other.parent ?? other));
    const guards = calls.filter(
      (call) => isEarlier(call) && parentOf(withWrappers(call))?.type === "ExpressionStatement" && this.isUnreadGuard(call),
    );
    const settings = ancestors
      .filter((ancestor): boolean => !isComponent(ancestor))
      .flatMap((ancestor) => (ancestor.type === "ObjectExpression" ? ancestor.properties : []))
      .filter((property) => !contains(property, node) && this.isSetting(property));
    return [
      ...tests.filter((test) => test.as === "condition" && isEarlier(test.node)).flatMap((test) => this.in(test.node)),
      ...[...guards, ...settings].flatMap((cause) => this.closed(cause)),
    ];
  }

  /** The props and directives of `element` that are given an answer or a right. */
  on(element: Element): Gate[] {
    const custom = customDirectivesOf(element);
    return attributesOf(element).flatMap((attribute) => {
      const [name, prop = "", expression] = [directiveOf(attribute), propOf(attribute), expressionOf(attribute)];
      if (/^(if|else-if|show|on|slot)$/.test(name ?? "")) return [];
      if (expression && HIDING_ATTRIBUTE.test(prop) && this.mayDependOnUser(expression)) return this.closed(attribute);
      const isNamedSo = custom.includes(attribute)
        ? isAboutAccess(this.source.textOf(attribute)) || this.hasRight(attribute)
        : !isNative(element) && (isAboutAccess(prop) || this.hasRight(attribute));
      const isListed = name === "for" && expression && this.isFilteredByUser(expression);
      return isNamedSo || isListed || (expression && this.mentionsCheck(expression)) ? this.closed(attribute) : [];
    });
  }

  /** A component that checks something may hold back its slots and its events. */
  inside(element: Element, traits: (Traits | undefined)[]): Gate[] {
    const mayCheck = traits.some((known) => known?.checks ?? true) || (!isNative(element) && isAboutAccess(element.rawName));
    return mayCheck ? this.closed(element) : [];
  }

  /** Whether the component may send some users to another route. */
  private readonly redirects = once((): boolean => {
    const { calls, properties } = this.source.outline;
    const isRedirect = (call: (typeof calls)[number]): boolean =>
      /^(push|replace)$/.test(calleeName(call) ?? "") && /router$/i.test(this.source.textOf(receiverOf(call) ?? call));
    const isInHook = (node: Node): boolean => !templateContainer(node) && this.conditions.before(node).length > 0;
    return (
      calls.some((call) => isRedirect(call) && isInHook(call)) ||
      properties.some((property) => keyName(property) === "beforeRouteEnter" && this.mayDependOnUser(property))
    );
  });

  private isUnreadGuard(call: Node & { type: "CallExpression" }): boolean {
    return isAboutAccess(calleeName(call) ?? "") && !this.source.checkCalls.some((known) => known.call === call);
  }

  private isSetting(property: Node): boolean {
    if (property.type === "Property" && isFunction(property.value)) {
      const isMember = isComponent(property.parent.parent.parent ?? property);
      return !isMember && isAboutAccess(keyName(property) ?? "");
    }
    const isNested = property.type === "Property" && /^(children|component)$/.test(keyName(property) ?? "");
    return !isNested && (isAboutAccess(this.source.textOf(property)) || this.mentionsCheck(property) || this.hasRight(property));
  }

  private isFilteredByUser(list: Node): boolean {
    return isAboutAccess(this.source.textOf(list.type === "VForExpression" ? list.right : list).replace(/\b(roles|rights|permissions)\b/g, ""));
  }

  private hasRight(node: Node): boolean {
    return this.source.outline.strings.some(
      (string) => contains(node, string) && "value" in string && typeof string.value === "string" && this.source.isRight(string.value),
    );
  }

  private mentionsCheck(node: Node): boolean {
    const { mentionsCheck = () => true } = this.conditions.setting;
    return relevantCodeIn(this.source, mentionsCheck)(node);
  }

  /** Follows the names in `node` to their definitions in this file. */
  private mayDependOnUser(node: Node): boolean {
    return getOrCreate(this.verdicts, node, () => {
      const pieces = new Set([node]);
      for (const piece of pieces) {
        for (const inner of nodesIn(piece)) {
          const definitions = this.definitionsOf(inner);
          if (!definitions) return true;
          for (const definition of definitions) pieces.add(definition);
        }
      }
      return this.mentionsCheck(node);
    });
  }

  /** `undefined` for a name whose value comes from outside the file, or that suggests a right. */
  private definitionsOf(node: Node): Node[] | undefined {
    const { outline } = this.source;
    if (node.type === "Identifier" && (isAboutAccess(node.name) || OUTSIDE_VALUE.test(node.name))) return undefined;
    const name = memberNameAt(node);
    const variable = node.type === "Identifier" && (name !== undefined || isUse(this.source, node)) && outline.variableOf(node);
    const assigned = (key: string): Node[] =>
      outline.assignments.filter(({ left }) => this.source.textOf(left).replace(/^this\.|\.value$/g, "") === key);
    const member = memberAt(outline, node);
    if (member?.component) {
      const isOwn = member.kind === "computed" ? member.getter : !/^(props|inject)$/.test(member.kind);
      return isOwn ? [member.definition, ...assigned(member.name)] : undefined;
    }
    if (!variable) return name === undefined || NEUTRAL_MEMBER.test(name) ? [] : undefined;
    const [{ node: definition, parent } = {}] = variable.defs;
    if (parent?.type === "ImportDeclaration") return parent.source.value === "vue" ? [] : undefined;
    return definition && variable.defs[0]?.type !== "Parameter" ? [definition, ...assigned(variable.name)] : [];
  }

  private closed(cause: Node, isInDoubt: (user: User) => boolean = () => true): Gate[] {
    const closedTo = this.conditions.accounts.filter(({ user }) => isInDoubt(user)).map(({ role }) => role);
    return closedTo.length > 0 ? [{ question: OTHER, file: this.source.file, line: cause.loc.start.line, closedTo }] : [];
  }
}

function isAboutAccess(text: string): boolean {
  return ACCESS_WORDS.test(wordsIn(text));
}

function operandsOf(condition: Node): Node[] {
  const bare = unwrap(condition);
  if (bare.type === "LogicalExpression") return [bare.left, bare.right].flatMap(operandsOf);
  return bare.type === "UnaryExpression" && bare.operator === "!" ? operandsOf(bare.argument) : [bare];
}
