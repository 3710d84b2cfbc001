import { getOrCreate, groupBy, memoised } from "../workspace/collections";
import {
  enclosingFunction,
  isFunction,
  parentOf,
  templateContainer,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import { evaluate } from "./expressions";
import { exitsOf } from "./functions";
import { execute } from "./statements";
import { relevantCodeIn } from "./relevance";
import { sharedByAlike, type User } from "./user";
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

/** Where in one file each user gets. */
export class Reach {
  private readonly setting: Setting;
  private readonly walks = new Map<Node, (user: User) => Walk>();
  private readonly conditions = new Map<
    Node,
    (user: User) => { truth: boolean | undefined; asked: Asked[] }
  >();
  private readonly firstDecisions = new Map<Node | undefined, number>();
  private readonly relevance = new Map<Node, boolean>();

  constructor(
    private readonly source: SourceFile,
    setting: Setting,
  ) {
    this.setting = { ...setting, isShallow: true };
  }

  /** Whether `node` runs, given that the outermost function around it is called. */
  to(node: Node, user: User): Passage {
    if (!this.isBehindDecision(node)) return OPEN;
    const fn = enclosingFunction(node);
    const root = fn ?? templateContainer(node) ?? this.source.outline.program;
    const walk = getOrCreate(this.walks, root, () => sharedByAlike((visitor) => this.walk(root, visitor)))(
      user,
    );
    const outer = fn && enclosingFunction(fn) ? this.to(fn, user) : OPEN;
    return {
      isOpen: outer.isOpen && walk.reached.has(visitedPartOf(node)),
      asked: [...outer.asked, ...walk.asked],
    };
  }

  /** Whether `condition` can have the truth `wanted`. */
  past(condition: Node, wanted: boolean, user: User): Passage {
    if (!this.concerns(condition)) return OPEN;
    const { truth, asked } = getOrCreate(this.conditions, condition, () =>
      sharedByAlike((visitor) => {
        const walk = new Walk(this.source, visitor, this.setting);
        return { truth: evaluate(walk, condition).truth, asked: walk.asked };
      }),
    )(user);
    return { isOpen: truth !== !wanted, asked };
  }

  private concerns(node: Node): boolean {
    const { mentionsCheck } = this.setting;
    return (
      !mentionsCheck ||
      getOrCreate(this.relevance, node, () => relevantCodeIn(this.source, mentionsCheck)(node))
    );
  }

  /** Most code has no check before it, and needs no walk. */
  private isBehindDecision(node: Node): boolean {
    const scope = outermostCode(node);
    return getOrCreate(this.firstDecisions, scope, () => this.endOfFirstDecision(scope)) <= node.range[0];
  }

  private endOfFirstDecision(scope: Node | undefined): number {
    const { calls, tests } = decisionsIn(this.source);
    let end = Math.min(...(calls.get(scope) ?? []).map(({ call }) => call.range[1]));
    for (const { node } of tests.get(scope) ?? [])
      if (node.range[1] < end && this.concerns(node)) end = node.range[1];
    return end;
  }

  private walk(root: Node, user: User): Walk {
    if (isFunction(root)) return walkFunction(this.source, root, user, this.setting);
    const walk = new Walk(this.source, user, this.setting);
    const expression = root.type === "VExpressionContainer" ? root.expression : root;
    // A handler of several statements is not an expression.
    if (expression && "body" in expression && Array.isArray(expression.body))
      for (const statement of expression.body) execute(walk, statement);
    else if (expression) evaluate(walk, expression);
    return walk;
  }
}

/** The calls of checks and the tests, by the outermost code around them. */
const decisionsIn = memoised(({ checkCalls, outline }: SourceFile) => ({
  calls: groupBy(checkCalls, ({ call }) => outermostCode(call)),
  tests: groupBy(outline.tests, ({ node }) => outermostCode(node)),
}));

/** A function or a template's expression. Nothing for the top level of the script. */
function outermostCode(node: Node): Node | undefined {
  return outermostFunction(node) ?? templateContainer(node);
}

function outermostFunction(node: Node): Node | undefined {
  const fn = enclosingFunction(node);
  return fn && (outermostFunction(fn) ?? fn);
}

/** A walk passes over the callee of a method call, and visits the call. */
function visitedPartOf(node: Node): Node {
  const parent = parentOf(node);
  return parent?.type === "CallExpression" && parent.callee === node ? parent : node;
}
