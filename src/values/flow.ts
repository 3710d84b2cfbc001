/**
 * Follows values back to where they come from, within one file. A query carries the members that are still to be taken.
 * For `RIGHTS.edit` it asks the variable `RIGHTS` for the path `edit`, and ends at the literal in that object.
 */
import type { TSESTree } from "@typescript-eslint/utils";
import { lineOf } from "../syntax/locations";
import { getOrCreate, once } from "../workspace/collections";
import { formatLimit, LIMITS } from "../workspace/limits";
import { isAccessor, thisBinder } from "../syntax/names";
import {
  closest,
  inner,
  isFunction,
  keyName,
  parentOf,
  stringValue,
  templateContainer,
  unwrap,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { Outline, Unreadable, type Parsed } from "../syntax/outline";
import type { Ask } from "./answers";
import type { Callee } from "./callees";
import { followCall } from "./calls";
import { exportedComponent, followInstance, isComponent } from "./component";
import { followMember, isContainer } from "./members";
import {
  ANY,
  changed,
  endAt,
  prefixed,
  queryFor,
  rest,
  settled,
  throughAccess,
  type Follow,
  type Origin,
  type Query,
} from "./origin";
import { fieldsOf } from "./stored";
import { followTarget, followVariable, isWrittenTooOften } from "./variables";

const MAX_DEPTH = 200;
const MAX_PATH = 12;
const NO_PATH: string[] = [];

/** A tree that is analysed twice, for the index and for the rules, is followed once. */
export function flowOf(parsed: Parsed & { flow?: Flow }): Flow {
  return (parsed.flow ??= new Flow(new Outline(parsed)));
}

export class Flow {
  /** What `calleeOf` and `asksIn` have found. */
  readonly asks = new Map<Node, Ask[]>();
  readonly callees = new Map<Node, Callee | undefined>();
  private steps = 0;
  private readonly known = new Map<Node, Origin[]>();
  private readonly knownByPath = new Map<string, Map<Node, Origin[]>>();
  private readonly component = once(() => exportedComponent(this.outline, this.follower()));
  private readonly hasSetupProps = once(() => this.outline.callsNamed("defineProps").length > 0);
  private readonly fields = once(() => fieldsOf(this.outline));

  /** The names of the members that this file gives a value other than a function written in place. */
  readonly boundKeys = once(() => {
    const bound = this.outline.properties.filter(
      ({ value, parent }) =>
        parent.type !== "ObjectPattern" && (!value || !isFunction(value) || isAccessor(value)),
    );
    return new Set([...bound.map(keyName), ...this.fields().keys()]);
  });

  constructor(readonly outline: Outline) {}

  origins(node: Node, path = NO_PATH): Origin[] {
    const known = path.length === 0 ? this.known : this.knownAt(path);
    let origins = known.get(node);
    if (!origins) known.set(node, (origins = this.follower()(node, queryFor(path))));
    return origins;
  }

  /** The function of this file that `node` is, if it can be nothing else. */
  functionOf(node: Node): FunctionNode | undefined {
    const [origin, other] = this.origins(node);
    return origin?.path.length === 0 && !other && isFunction(origin.node) ? origin.node : undefined;
  }

  /** Counts work on this file's values against its limit. Throws `Unreadable`. */
  spend(steps: number, at: Node): void {
    this.steps += steps;
    if (this.steps <= LIMITS.flowSteps) return;
    const reason = `following its values takes more than ${formatLimit(LIMITS.flowSteps)} steps`;
    throw new Unreadable(reason, lineOf(at));
  }

  private knownAt(path: string[]): Map<Node, Origin[]> {
    return getOrCreate(this.knownByPath, path.join("\0"), () => new Map<Node, Origin[]>());
  }

  /** Asks each node each question once, which ends cycles and keeps shared values from multiplying the work. */
  private follower(): Follow {
    const asked = new Map<Node, Query[]>();
    let depth = 0;
    const follow: Follow = (node, query) => {
      this.spend(1, node);
      const questions = asked.get(node);
      if (questions?.some((earlier) => isSameQuestion(earlier, query))) return [];
      if (questions) questions.push(query);
      else asked.set(node, [query]);
      this.steps += questions?.length ?? 0;
      if (depth > MAX_DEPTH || query.path.length > MAX_PATH) return endAt(node, query);
      depth++;
      const origins = this.step(node, query, follow);
      depth--;
      return origins;
    };
    return follow;
  }

  private step(node: Node, query: Query, follow: Follow): Origin[] {
    const wrapped = inner(node);
    if (wrapped) return follow(wrapped, query);
    switch (node.type) {
      case "Identifier":
        return this.followName(node, query, follow);
      case "MemberExpression":
        return follow(
          node.object,
          throughAccess(query, node, keyName(node) ?? this.computedKey(node.property, follow)),
        );
      case "ThisExpression":
        return this.followThis(node, query, follow);
      case "CallExpression":
        return followCall(this.outline, node, query, follow);
      case "AwaitExpression":
        return follow(node.argument, query.path.length === 0 ? settled(query) : query);
      case "ConditionalExpression":
        return [node.consequent, node.alternate].flatMap((arm) => follow(arm, query));
      case "LogicalExpression": {
        if (node.operator === "??" && node.right.type === "Literal" && node.right.value === false)
          return follow(node.left, query);
        const operand = changed(query, { isOperand: true });
        return [
          ...follow(node.left, node.operator === "&&" ? changed(operand, { isGuard: true }) : operand),
          ...follow(node.right, operand),
        ];
      }
      case "UnaryExpression": {
        const negated = node.operator === "!" ? unwrap(node.argument) : undefined;
        const isCast = negated?.type === "UnaryExpression" && negated.operator === "!";
        return isCast ? follow(negated.argument, settled(query)) : endAt(node, query);
      }
      case "SequenceExpression":
        return node.expressions.slice(-1).flatMap((last) => follow(last, query));
      case "AssignmentExpression":
        return node.operator === "+=" ? endAt(node, query) : follow(node.right, query);
      default:
        return query.path.length > 0 && isContainer(node)
          ? followMember(this.outline, node, query, follow)
          : endAt(node, query);
    }
  }

  private computedKey(key: Node, follow: Follow): string {
    const [origin, other] = follow(key, queryFor([]));
    return (origin && !other && origin.path.length === 0 ? stringValue(origin.node) : undefined) ?? ANY;
  }

  private followName(name: TSESTree.Identifier, query: Query, follow: Follow): Origin[] {
    const container = templateContainer(name);
    if (container) {
      const local =
        container.references.find(({ id }) => id === name)?.variable?.id ?? templateParameter(name);
      if (local) return followTarget(local, query, follow);
    }
    const variable = this.outline.variableOf(name);
    if (container) {
      // Without <script setup>, a template sees the component's members and not the script's variables.
      const members = followInstance(
        this.outline,
        this.component(),
        name,
        prefixed(query, name.name),
        follow,
      );
      if (!members.every(({ isInherited }) => isInherited)) return members;
      if (!variable)
        return this.hasSetupProps() ? members.map((member) => ({ ...member, isInherited: false })) : members;
    }
    if (!variable) return endAt(name, query);
    return followVariable(variable, name, container ? changed(query, { isUnwrapped: true }) : query, follow);
  }

  private followThis(node: Node, query: Query, follow: Follow): Origin[] {
    const key = query.path[0];
    const binder = thisBinder(node);
    const member = binder?.type === "PropertyDefinition" ? binder : binder && parentOf(binder);
    if (key === undefined || key === ANY) return endAt(node, query);
    if (member?.type === "MethodDefinition" || member?.type === "PropertyDefinition") {
      const owner = member.parent.parent;
      const field = this.fields().get(key);
      const stored = field?.writes.get(owner) ?? [];
      if (isWrittenTooOften(stored.length, this.outline.members.get(key)?.length ?? 0))
        return endAt(node, query);
      const next =
        stored.length > 0 && field?.asksForPresence(parentOf(node) ?? node) ? settled(query) : query;
      const origins = [
        ...followMember(this.outline, owner, next, follow),
        ...stored.flatMap(({ right }) => follow(right, rest(next))),
      ];
      return origins.length > 0 ? origins : endAt(node, query);
    }
    const component = templateContainer(node) ? this.component() : closest(node, isComponent);
    if (component) return followInstance(this.outline, component, node, query, follow);
    const origins =
      member?.type === "Property" ? followMember(this.outline, member.parent, query, follow) : [];
    return origins.length > 0 ? origins : endAt(node, query);
  }
}

function isSameQuestion(a: Query, b: Query): boolean {
  return (
    a.isSettled === b.isSettled &&
    a.isOperand === b.isOperand &&
    a.path.length === b.path.length &&
    a.path.every((key, index) => key === b.path[index])
  );
}

/** The parameter that `name` means inside an arrow function in a template, where there is no scope analysis. */
function templateParameter(name: TSESTree.Identifier): Node | undefined {
  const isIt = (parameter: Node): boolean => parameter.type === "Identifier" && parameter.name === name.name;
  const fn = closest(
    name,
    (ancestor) => ancestor.type === "ArrowFunctionExpression" && ancestor.params.some(isIt),
  );
  return fn?.type === "ArrowFunctionExpression" ? fn.params.find(isIt) : undefined;
}
