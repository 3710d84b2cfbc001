/**
 * Finds what may be a gate and cannot be read, such as `v-if="allowed"` where `allowed` is a prop. To say who may be
 * offered an event, these count as open. To say who surely is, they count as closed.
 */
import type { SourceFile } from "../../checks/source-file";
import { HIDING_ATTRIBUTE, REDIRECT } from "../../conventions/frontend";
import type { Account } from "../../project/accounts";
import { OTHER, type User } from "../../simulation/user";
import { lineOf } from "../../syntax/locations";
import {
  calleeName,
  callTaking,
  contains,
  isFunction,
  keyName,
  parentOf,
  stringValue,
  templateContainer,
  unwrap,
  withWrappers,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { isComponent, membersIn } from "../../values/component";
import { getOrCreate, once } from "../../workspace/collections";
import {
  attributesOf,
  customDirectivesOf,
  directiveOf,
  expressionOf,
  propOf,
  type Attribute,
  type Element,
} from "../elements";
import type { Traits } from "../files/traits";
import { isNative } from "../graph/bindings";
import type { Gate } from "../links";
import type { Conditions } from "./conditions";
import type { PermissionDirectives } from "./directives";
import { GatedWrites } from "./gated-writes";
import { comesFrom, isAboutAccess, mayBeAboutUser, mayKeepFrom } from "./user-dependence";

export class UnreadGates {
  private readonly byCondition = new Map<Node, Gate[]>();
  private readonly writes: GatedWrites;
  private readonly mentionsCheck: (node: Node) => boolean;
  private readonly dependsOnUser: (node: Node) => boolean;

  constructor(
    private readonly source: SourceFile,
    private readonly conditions: Conditions,
    private readonly directives: PermissionDirectives,
  ) {
    const { mentionsCheck = () => true } = conditions.setting;
    const hasCheck = (piece: Node): boolean => mentionsCheck(source.textOf(piece));
    this.writes = new GatedWrites(source, conditions, directives);
    this.mentionsCheck = comesFrom(source, hasCheck);
    this.dependsOnUser = comesFrom(source, (piece) => hasCheck(piece) || mayBeAboutUser(source, piece));
  }

  /** Each operand of `condition` must be decided for a role, or have nothing to do with the user. */
  in(condition: Node): Gate[] {
    const { reach } = this.conditions;
    const isUndecided = (operand: Node, user: User): boolean =>
      [true, false].every((truth) => reach.past(operand, truth, user).isOpen);
    return getOrCreate(this.byCondition, condition, () =>
      operandsOf(condition).flatMap((operand) =>
        this.closed(
          operand,
          ({ role, user }) =>
            (this.dependsOnUser(operand) || this.writes.mayBeBeyond(role, operand)) &&
            isUndecided(operand, user),
        ),
      ),
    );
  }

  /** The tests and guards that run before `node`, and the settings beside it, as in a route or a menu entry. */
  before(node: Node): Gate[] {
    if (this.mayRedirect()) return this.closed(node);
    const { tests, calls } = this.source.outline;
    const ancestors: Node[] = [];
    for (let parent = parentOf(node); parent; parent = parentOf(parent)) ancestors.push(parent);
    const scope = templateContainer(node) ?? ancestors.findLast(isFunction);
    const isEarlier = (other: Node): boolean =>
      other.range[1] <= node.range[0] &&
      (scope ? contains(scope, other) : ancestors.includes(other.parent ?? other));
    const guards = calls.filter((call) => isEarlier(call) && this.mayBeGuard(call));
    const runners = ancestors
      .flatMap((ancestor) => (isFunction(ancestor) ? (callTaking(ancestor)?.callee ?? []) : []))
      .filter((callee) => this.source.flow.functionOf(callee) && this.dependsOnUser(callee));
    const settings = ancestors
      .filter((ancestor): boolean => !isComponent(ancestor))
      .flatMap((ancestor) => (ancestor.type === "ObjectExpression" ? ancestor.properties : []))
      .filter((property) => !contains(property, node) && this.mayRestrict(property));
    return [
      ...tests
        .filter((test) => test.as === "condition" && isEarlier(test.node))
        .filter((test) => this.in(test.node).length > 0 && mayKeepFrom(test.node, node))
        .flatMap((test) => this.in(test.node)),
      ...[...guards, ...runners, ...settings].flatMap((cause) => this.closed(cause)),
    ];
  }

  /** The props and directives of `element` that are given an answer or a right. */
  on(element: Element): Gate[] {
    const directives = customDirectivesOf(element);
    return attributesOf(element)
      .filter((attribute) =>
        directives.includes(attribute) ? this.mayHide(attribute) : this.mayPassAnswer(element, attribute),
      )
      .flatMap((attribute) => this.closed(attribute));
  }

  /** A component that checks something may hold back its slots and its events. */
  inside(element: Element, traits: (Traits | undefined)[]): Gate[] {
    const mayCheck = traits.some((known) => known?.checks ?? true) || isAboutAccess(element.rawName);
    return mayCheck ? this.closed(element) : [];
  }

  private readonly mayRedirect = once((): boolean => {
    const { calls, properties } = this.source.outline;
    const isRedirect = (call: Call): boolean => REDIRECT.test(this.source.textOf(call.callee));
    return (
      calls.some((call) => isRedirect(call) && this.conditions.before(call).length > 0) ||
      properties.some((property) => keyName(property) === "beforeRouteEnter" && this.dependsOnUser(property))
    );
  });

  private mayHide(directive: Attribute): boolean {
    return (
      this.directives.gatesOf(directive).length === 0 &&
      (this.directives.asks(directive) || this.isAboutUser(directive))
    );
  }

  private mayPassAnswer(element: Element, attribute: Attribute): boolean {
    const [name, prop = "", expression] = [
      directiveOf(attribute),
      propOf(attribute),
      expressionOf(attribute),
    ];
    if (/^(if|else-if|show|on|slot)$/.test(name ?? "")) return false;
    if (expression && HIDING_ATTRIBUTE.test(prop)) return this.dependsOnUser(expression);
    if (name === "for") return this.isAboutUser(attribute);
    if (expression && this.mentionsCheck(expression)) return true;
    return !isNative(element) && (isAboutAccess(prop) || this.hasRight(attribute));
  }

  private mayBeGuard(call: Call): boolean {
    const { flow, outline, checkCalls } = this.source;
    if (parentOf(withWrappers(call))?.type !== "ExpressionStatement") return false;
    const fn = flow.functionOf(call.callee);
    const mayThrow = fn !== undefined && outline.throws.some((node) => contains(fn, node));
    return (
      (mayThrow || isAboutAccess(calleeName(call) ?? "")) && !checkCalls.some((known) => known.call === call)
    );
  }

  private mayRestrict(property: Node): boolean {
    const key = keyName(property) ?? "";
    if (
      key === "children" ||
      membersIn(this.source.outline).some(({ definition }) => definition === property)
    )
      return false;
    return property.type === "Property" && isFunction(property.value)
      ? isAboutAccess(key)
      : this.isAboutUser(property);
  }

  private isAboutUser(node: Node): boolean {
    return isAboutAccess(this.source.textOf(node)) || this.mentionsCheck(node) || this.hasRight(node);
  }

  private hasRight(node: Node): boolean {
    const { outline, isRight } = this.source;
    return outline.strings.some((string) => contains(node, string) && isRight(stringValue(string) ?? ""));
  }

  private closed(cause: Node, isInDoubt: (account: Account) => boolean = () => true): Gate[] {
    const closedTo = this.conditions.accounts.filter(isInDoubt).map(({ role }) => role);
    return closedTo.length > 0
      ? [{ question: OTHER, file: this.source.file, line: lineOf(cause), closedTo }]
      : [];
  }
}

function operandsOf(condition: Node): Node[] {
  const bare = unwrap(condition);
  if (bare.type === "LogicalExpression") return [bare.left, bare.right].flatMap(operandsOf);
  return bare.type === "UnaryExpression" && bare.operator === "!" ? operandsOf(bare.argument) : [bare];
}
