// Tells a login or a validator from a guard. All refuse, but `if (!req.user.isActive)` is about the account, and
// `if (!req.user.isEditor)` about what it may do.
import {
  ACCOUNT_STATE_WORD,
  ENDS_REQUEST,
  PRIVILEGE_WORD,
  PUTS_CALLER_INTO_REQUEST,
  READS_CALLER,
  READS_RECORD_ID,
  USER_NAME,
  VALIDATOR_NAME,
} from "../../conventions/routes";
import { functionName, wordsIn } from "../../syntax/names";
import { calleeName, isFunction, nameOf, nodesIn, withoutAwait, type Node } from "../../syntax/nodes";
import type { SourceFile } from "../../checks/source-file";
import type { Link } from "../../simulation/chain";

/** Whether middleware that runs `code`, and checks no right or role, at most signs the user in. */
export function isLogin(link: Link, code: Link[]): boolean {
  const matching = (pattern: RegExp): Link[] =>
    code.filter(({ source, node }) => pattern.test(source.textOf(node)));
  if (matching(PUTS_CALLER_INTO_REQUEST).length > 0) return false;
  const refusing = matching(ENDS_REQUEST);
  // One that refuses nobody only takes notes.
  if (refusing.length === 0) return true;
  return (
    !PRIVILEGE_WORD.test(wordsIn(titleOf(link))) &&
    matching(READS_RECORD_ID).length === 0 &&
    refusing.every(({ source, node }) =>
      nodesIn(node)
        .flatMap(conditionsOf)
        .every((condition) => suitsLogin(source, condition)),
    )
  );
}

/** The smallest parts of what `node` decides on: `a` and `b.c` in `if (!a || b.c)`. */
function conditionsOf(node: Node): Node[] {
  const split = (condition: Node | undefined): Node[] => {
    const bare = condition && withoutAwait(condition);
    if (bare?.type === "LogicalExpression") return [...split(bare.left), ...split(bare.right)];
    return bare?.type === "UnaryExpression" ? split(bare.argument) : bare ? [bare] : [];
  };
  if (node.type === "IfStatement" || node.type === "ConditionalExpression") return split(node.test);
  if (node.type === "SwitchStatement") return split(node.discriminant);
  if (node.type === "LogicalExpression" && node.parent.type === "ExpressionStatement")
    return split(node.left);
  return node.type === "CallExpression" && calleeName(node) === "assert" ? split(node.arguments[0]) : [];
}

/** Of the user, a login asks only whether there is one, and in which state the account is. */
function suitsLogin(source: SourceFile, condition: Node): boolean {
  const parts = nodesIn(condition);
  const words = parts.map((part) => wordsIn(nameOf(part) ?? "")).join(" ");
  if (PRIVILEGE_WORD.test(words)) return false;
  const name = nameOf(condition) ?? "";
  if (ACCOUNT_STATE_WORD.test(words) || isUser(name) || name === "id") return true;
  const origins = parts.flatMap((part) => (part.type === "Identifier" ? source.flow.origins(part) : []));
  const names = [
    ...parts.map(nameOf),
    ...origins.flatMap(({ node, path }) => [...path, ...(isFunction(node) ? [] : nodesIn(node).map(nameOf))]),
  ];
  return !names.some((other = "") => isUser(other));
}

function isUser(name: string): boolean {
  return USER_NAME.test(name);
}

/** Whether it takes the whole request only to test what the client has sent, as `validate(schema)` does. */
export function isValidator(link: Link, code: Link[]): boolean {
  const isMade = link.node.type === "CallExpression" && !link.node.arguments.some(isFunction);
  return (
    isMade &&
    VALIDATOR_NAME.test(titleOf(link)) &&
    !code.some(({ source, node }) => READS_CALLER.test(source.textOf(node)))
  );
}

/** The name of a function, or a call such as `allow("editor")`. */
function titleOf({ source, node }: Link): string {
  return (isFunction(node) ? functionName(node) : source.textOf(node).split(/=>|function/, 1)[0]) ?? "";
}
