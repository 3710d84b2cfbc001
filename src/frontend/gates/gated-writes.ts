/**
 * A condition on a component's own data is a gate if only some roles can make it true. With
 * `<a v-if="isAdmin" @click="tab = 'log'">`, nobody else sees `<Log v-if="tab === 'log'">`. The same goes for a
 * parameter to which only a gated button gives a certain value.
 */
import type { SourceFile } from "../../checks/source-file";
import { closest, isFunction, nodesIn, type Node } from "../../syntax/nodes";
import { functionName } from "../../syntax/names";
import { getOrCreate, groupBy, once } from "../../workspace/collections";
import { memberNameAt } from "../../values/component";
import { customDirectivesOf, directive, elementAround } from "../elements";
import { isUse } from "../uses";
import type { Conditions } from "./conditions";
import type { PermissionDirectives } from "./directives";
import { comesFrom } from "./user-dependence";
import { renderConditions } from "./v-if";

export class GatedWrites {
  private readonly tests = new Map<string, (expression: Node) => boolean>();
  private readonly closedTo = new Map<Node, string[]>();

  constructor(
    private readonly source: SourceFile,
    private readonly conditions: Conditions,
    private readonly directives: PermissionDirectives,
  ) {}

  /** Whether `expression` may get its value from code that a gate of this file keeps `role` from. */
  mayBeBeyond(role: string, expression: Node): boolean {
    const create = (): ((node: Node) => boolean) =>
      comesFrom(this.source, (piece) => this.keptFrom(piece).includes(role));
    return getOrCreate(this.tests, role, create)(expression);
  }

  private keptFrom(node: Node): string[] {
    return getOrCreate(this.closedTo, node, () => {
      this.closedTo.set(node, []); // Ends a cycle of calls.
      const element = elementAround(node);
      // A walk passes over operands that decide nothing, so these seem closed to all.
      const gates = this.conditions
        .before(node)
        .filter(({ closedTo }) => closedTo.length < this.conditions.accounts.length);
      if (element) {
        const shown = directive(element, "show");
        const required = [...renderConditions(element), ...(shown ? [{ node: shown, wanted: true }] : [])];
        gates.push(
          ...required.flatMap(({ node: condition, wanted }) => this.conditions.in(condition, wanted)),
          ...customDirectivesOf(element).flatMap((custom) => this.directives.gatesOf(custom)),
        );
      }
      const [first = [], ...others] = (element ? [element] : this.usesOfFunctionAround(node)).map((way) =>
        this.keptFrom(way),
      );
      const everyWay = first.filter((role) => others.every((roles) => roles.includes(role)));
      return [...new Set([...gates.flatMap(({ closedTo }) => closedTo), ...everyWay])];
    });
  }

  private usesOfFunctionAround(node: Node): Node[] {
    const fn = closest(node, (outer) => isFunction(outer) && functionName(outer) !== undefined);
    return this.usesByName().get(isFunction(fn) ? functionName(fn) : undefined) ?? [];
  }

  private readonly usesByName = once(() => {
    const nameAt = (node: Node): string | undefined =>
      memberNameAt(node) ?? (node.type === "Identifier" && isUse(this.source, node) ? node.name : undefined);
    return groupBy(
      nodesIn(this.source.outline.program).filter((node) => nameAt(node) !== undefined),
      nameAt,
    );
  });
}
