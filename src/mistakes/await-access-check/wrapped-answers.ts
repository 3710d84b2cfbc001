/* Finds the mistakes with a check that gives its answer inside an object or a list: `{ granted }`, `[ok, reason]`. */
import type { SourceFile } from "../../checks/source-file";
import { isCondition } from "../../syntax/conditions";
import { calleeName, keyName, parentOf, withWrappers, type Node } from "../../syntax/nodes";
import { answerKeyOf, askOf } from "../../values/answers";
import { ANY, type Origin } from "../../values/origin";
import { carriersOf } from "../../values/uses";
import { isDropped } from "../../values/promises";
import { truthTestsIn, type Misuse } from "./misuse";
import { checkAmong } from "./searches";

export function findWrappedAnswers(source: SourceFile): Misuse[] {
  const { flow, outline, checkCalls } = source;
  const tested = truthTestsIn(outline).flatMap((node): Misuse[] => {
    const [origin, other] = flow.origins(withWrappers(node));
    const wrapper = origin && !other ? wrapperAt(source, origin) : undefined;
    return wrapper && !isOnlyForPresence(source, node, wrapper.member)
      ? [{ kind: "wrapped", node, ...wrapper }]
      : [];
  });
  const called = checkCalls.flatMap(
    ({ call, callee: { name }, check: { answerAt: member, isAsync, asserts } }): Misuse[] => {
      if (member === undefined) return [];
      if (isDropped(call)) return asserts ? [] : [{ kind: "discarded", node: call, name }];
      const carriers = isAsync ? carriersOf(flow, [{ node: call, path: [] }]) : [];
      const isOpenedEarly = carriers.some(({ node, path }) => path.length === 0 && isOpened(node, member));
      return isOpenedEarly ? [{ kind: "early", node: call, name, member }] : [];
    },
  );
  return [...tested, ...called];
}

/** The check whose answer the value holds, and the member that has it. */
function wrapperAt(source: SourceFile, origin: Origin): { name: string; member: string } | undefined {
  const { flow } = source;
  const { node, path } = origin;
  const among = (holder: Node, key: string, member: string | undefined): ReturnType<typeof wrapperAt> => {
    const name = checkAmong(
      source,
      flow.origins(holder, [key]).map((value) => value.node),
    );
    return name === undefined || member === undefined ? undefined : { name, member };
  };
  if (
    node.type === "CallExpression" &&
    calleeName(node) === "allSettled" &&
    node.arguments[0] &&
    path.length === 1
  )
    return among(node.arguments[0], path[0] ?? ANY, "value");
  const key = node.type === "ObjectExpression" ? answerKeyOf(flow, [origin]) : undefined;
  if (key !== undefined) return among(node, key, key);
  const callee = path.length === 0 ? askOf(flow, origin)?.callee : undefined;
  const member = callee && source.checkOf(callee)?.answerAt;
  return callee && member !== undefined ? { name: callee.name, member } : undefined;
}

/** Code that also reads the answer, or goes on to hand on the whole, has only asked whether there is one. */
function isOnlyForPresence(source: SourceFile, test: Node, member: string): boolean {
  if (test.type === "CallExpression") return false;
  const mentions =
    test.type === "Identifier"
      ? source.outline.usesOf(test)
      : (source.outline.members.get(keyName(test)) ?? []);
  return mentions.some((mention) => {
    const parent = parentOf(mention);
    const isAside =
      isCondition(mention) || (parent?.type === "MemberExpression" && keyName(parent) !== member);
    return isOpened(mention, member) || (mention.range[0] > test.range[0] && !isAside);
  });
}

function isOpened(value: Node, member: string): boolean {
  const parent = parentOf(value);
  if (parent?.type === "VariableDeclarator") return parent.id.type.endsWith("Pattern");
  return parent?.type === "MemberExpression" && keyName(parent) === member;
}
