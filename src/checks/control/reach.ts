import { getOrCreate } from "../../workspace/collections";
import {
  closest,
  enclosingFunction,
  isFunction,
  parentOf,
  templateContainer,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { SourceFile } from "../usage/source-file";
import { evaluate } from "./expressions";
import { exitsOf } from "./functions";
import { execute } from "./statements";
import { suspectsIn } from "./suspects";
import type { User } from "./user";
import { isData, settlementOf, UNKNOWN } from "./value";
import { Walk, type Asked, type Setting } from "./walk";

/** Whether a user gets somewhere, and what was asked of them on the way. */
export interface Passage {
  isOpen: boolean;
  asked: Asked[];
}

const OPEN: Passage = { isOpen: true, asked: [] };

/** Walks `fn` with nothing known about its arguments. Returning data counts as work. */
export function walkFunction(source: SourceFile, fn: FunctionNode, user: User, setting: Setting = {}): Walk {
  const walk = new Walk(source, user, setting);
  for (const { kind, node, value, path } of exitsOf(
    walk,
    fn,
    { source, fn },
    fn.params.map(() => UNKNOWN),
    false,
  )) {
    const result = settlementOf(value).value;
    const isAfterTarget = !setting.through || node.range[1] > setting.through.range[1];
    walk.path = path;
    if (kind === "return" && result && isData(result) && isAfterTarget) walk.step("work", node, [result]);
  }
  return walk;
}

/** Where in one file one user gets. */
export class Reach {
  private readonly setting: Setting;
  private readonly concerns: (node: Node) => boolean;
  private readonly walks = new Map<Node, Walk>();

  constructor(
    private readonly source: SourceFile,
    private readonly user: User,
    setting: Setting,
  ) {
    this.setting = { ...setting, isShallow: true };
    this.concerns = (node) => !setting.mentionsCheck || suspectsIn(source, setting.mentionsCheck)(node);
  }

  /** Whether `node` runs, given that the outermost function around it is called. */
  to(node: Node): Passage {
    if (!this.isBehindDecision(node)) return OPEN;
    const fn = enclosingFunction(node);
    const walk = this.walkOf(fn ?? templateContainer(node) ?? this.source.outline.program);
    const outer = fn && enclosingFunction(fn) ? this.to(fn) : OPEN;
    return {
      isOpen: outer.isOpen && walk.reached.has(visitedPartOf(node)),
      asked: [...outer.asked, ...walk.asked],
    };
  }

  /** Whether `condition` can have the truth `wanted`. */
  past(condition: Node, wanted: boolean): Passage {
    if (!this.concerns(condition)) return OPEN;
    const walk = new Walk(this.source, this.user, this.setting);
    return { isOpen: evaluate(walk, condition).truth !== !wanted, asked: walk.asked };
  }

  /** Most code has no check before it, and needs no walk. */
  private isBehindDecision(node: Node): boolean {
    const { outline, checkCalls } = this.source;
    const scope =
      closest(node, (ancestor) => isFunction(ancestor) && !enclosingFunction(ancestor)) ??
      templateContainer(node) ??
      outline.program;
    const isEarlier = ({ range }: Node): boolean => scope.range[0] <= range[0] && range[1] <= node.range[0];
    return (
      outline.tests.some((test) => isEarlier(test.node) && this.concerns(test.node)) ||
      checkCalls.some(({ call }) => isEarlier(call))
    );
  }

  private walkOf(root: Node): Walk {
    return getOrCreate(this.walks, root, () => {
      if (isFunction(root)) return walkFunction(this.source, root, this.user, this.setting);
      const walk = new Walk(this.source, this.user, this.setting);
      const expression = root.type === "VExpressionContainer" ? root.expression : root;
      // A handler of several statements is not an expression.
      if (expression && "body" in expression && Array.isArray(expression.body))
        for (const statement of expression.body) execute(walk, statement);
      else if (expression) evaluate(walk, expression);
      return walk;
    });
  }
}

/** A walk passes over the callee of a method call, and visits the call. */
function visitedPartOf(node: Node): Node {
  const parent = parentOf(node);
  return parent?.type === "CallExpression" && parent.callee === node ? parent : node;
}
