import { USER_ARGUMENT } from "../../conventions/answers";
import { OWN_ID } from "../../conventions/roles";
import { membersIn } from "../../values/keys";
import { ANY } from "../../values/origin";
import { isWhollyUnknown, spellings } from "../../values/strings";
import { wordsIn } from "../../syntax/names";
import { keyName, nameOf, unwrap, type Call, type Node } from "../../syntax/nodes";
import { usesIn } from "../../checks/references";
import type { CheckCall, SourceFile } from "../../checks/source-file";

/** A call of a check that does not ask for the right that its author meant. */
export type BadArgument = { node: Node; call: Call; name: string } & (
  | { kind: "missing" | "several" }
  | { kind: "misplaced"; right: string; index: number | undefined; place: Node | undefined }
  | { kind: "member"; member: string; members: string[] }
);

export function findBadArguments(source: SourceFile): BadArgument[] {
  return source.checkCalls.flatMap((checkCall) => [
    ...misplacedRights(source, checkCall),
    ...usesIn(checkCall).flatMap(({ value, path }) =>
      path.length === 0 ? missingMember(source, value, checkCall) : [],
    ),
  ]);
}

function misplacedRights(source: SourceFile, { call, callee, check }: CheckCall): BadArgument[] {
  const { name } = callee;
  const [slot, further] = check.rights;
  const isPlain = !further && !slot?.isRest && !slot?.template && !slot?.at.length && !callee.via;
  if (!isPlain || call.arguments.some(({ type }) => type === "SpreadElement")) return [];
  const isAssumed = source.seedOf(callee)?.isAssumed === true;
  if (!isAssumed && (check.acts || !slot)) return [];
  const place = slot && call.arguments[slot.index];
  const [stray] = call.arguments.flatMap((node, index) => {
    const [right] = node === place ? [] : namesIn(source, node).filter(source.isRight);
    return right === undefined
      ? []
      : [{ node, right, isUnused: isAssumed || index >= (check.arity ?? Infinity) }];
  });
  // A wrapper may have its own use for a second right, unless the first is visibly a user.
  const isDisplaced = !place || (isAssumed ? !namesIn(source, place).some(source.isRight) : isUser(place));
  if (stray && isDisplaced) return [{ kind: "misplaced", call, name, ...stray, index: slot?.index, place }];
  if (stray?.isUnused) return [{ kind: "several", node: stray.node, call, name }];
  if (!slot?.isSingle) return [];
  if (!place || isNoName(place)) return [{ kind: "missing", node: call, call, name }];
  return holdsSeveral(source, place) ? [{ kind: "several", node: place, call, name }] : [];
}

function isUser(argument: Node): boolean {
  const name = nameOf(argument);
  return argument.type === "ThisExpression" || USER_ARGUMENT.test(wordsIn(name ?? ""));
}

/** `undefined`, `null`, or the id of a user. */
function isNoName(argument: Node): boolean {
  if (argument.type === "Literal") return typeof argument.value !== "string";
  const name = nameOf(argument);
  return name === "undefined" || name === OWN_ID;
}

/** The names that `node` can be, if all of them are known. */
function namesIn({ flow, importer }: SourceFile, node: Node): string[] {
  const patterns = spellings(flow, flow.origins(node), importer).map(({ pattern }) => pattern);
  return patterns.some(isWhollyUnknown) ? [] : patterns.map((pattern) => pattern.join("*"));
}

/** A list, or `A || B` where `A` is always there. */
function holdsSeveral(source: SourceFile, argument: Node): boolean {
  const node = unwrap(argument);
  const isOneName = (side: Node): boolean =>
    source.flow.origins(side).length === 1 && namesIn(source, side).length === 1 && !isChoice(source, side);
  if (node.type === "SequenceExpression") return node.expressions.every(isOneName);
  if (node.type === "LogicalExpression" || (node.type === "BinaryExpression" && /^[|&]$/.test(node.operator)))
    return (isOneName(node.left) || holdsSeveral(source, node.left)) && isOneName(node.right);
  const origins = source.flow.origins(node);
  return (
    origins.length > 0 &&
    origins.every(({ node, path }) => node.type === "ArrayExpression" && path.length === 0)
  );
}

/** Whether `node` may also be `undefined`: a variable that is assigned later, or a member under a computed key. */
function isChoice({ outline }: SourceFile, node: Node): boolean {
  if (node.type === "MemberExpression") return keyName(node) === undefined;
  const declaration = node.type === "Identifier" ? outline.variableOf(node)?.defs[0]?.parent : undefined;
  const isVariable = declaration?.type === "VariableDeclaration" && declaration.kind !== "const";
  return isVariable || /^(Call|Conditional)Expression$/.test(node.type);
}

/** `RIGHTS.LIST_AL`, or an import of that name, where the object or module has no such member. */
function missingMember(source: SourceFile, value: Node, checkCall: CheckCall): BadArgument[] {
  const { flow, modules, file } = source;
  const node = unwrap(value);
  if (node.type === "ConditionalExpression")
    return [node.consequent, node.alternate].flatMap((arm) => missingMember(source, arm, checkCall));
  const elsewhere = (module: string, path: string[]): string[] | undefined =>
    modules.membersOf(file, module, path);
  const [origin, other] = flow.origins(node);
  if (other || origin?.isOperand || (origin && namesIn(source, node).length > 0)) return [];
  const steps: [member: string | undefined, members: () => string[] | undefined][] = [];
  if (origin?.module !== undefined) {
    const { module, path } = origin;
    for (const [depth, key] of path.entries())
      steps.push([key, () => elsewhere(module, path.slice(0, depth))]);
  }
  for (let access: Node = node; !origin && access.type === "MemberExpression"; access = access.object) {
    const { object } = access;
    steps.unshift([keyName(access), () => membersIn(flow, flow.origins(object), elsewhere)]);
  }
  for (const [member = ANY, membersThere] of steps) {
    const members = member === ANY || member === "default" ? undefined : membersThere();
    if (members && !members.includes(member))
      return [{ kind: "member", node, call: checkCall.call, name: checkCall.callee.name, member, members }];
  }
  return [];
}
