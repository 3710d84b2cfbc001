// Tells a login or a validator from a guard. All refuse, but `if (!req.user.isActive)` is about the account, and
// `if (!req.user.isEditor)` about what it may do.
import {
  ACCOUNT_STATE_WORD,
  ENDS_REQUEST,
  FORBIDS,
  PRIVILEGE_WORD,
  PUTS_CALLER_INTO_REQUEST,
  READS_CALLER,
  READS_RECORD_ID,
  USER_ID,
  USER_NAME,
  VALIDATOR_NAME,
} from "../../conventions/routes";
import { functionName, wordsIn } from "../../syntax/names";
import { contains, isFunction, keyName, nodesIn, unwrap, type Node } from "../../syntax/nodes";
import type { Link } from "../../simulation/chain";

/** Whether middleware that runs `code`, and checks no right or role, at most signs the user in. */
export function isLogin(link: Link, code: Link[]): boolean {
  const mentions = (pattern: RegExp): boolean =>
    code.some(({ source, node }) => pattern.test(source.textOf(node)));
  if (mentions(PUTS_CALLER_INTO_REQUEST)) return false;
  // One that refuses nobody only takes notes.
  if (!mentions(FORBIDS) && !mentions(ENDS_REQUEST)) return true;

  const tested = code.flatMap(({ source, node }) =>
    source.outline.tests.filter((test) => contains(node, test.node)).flatMap((test) => nodesIn(test.node)),
  );
  const isAboutAccount = (node: Node): boolean => ACCOUNT_STATE_WORD.test(wordsIn(nameOf(node)));
  return (
    ![titleOf(link), ...tested.map(nameOf)].some((name) => PRIVILEGE_WORD.test(wordsIn(name))) &&
    !mentions(READS_RECORD_ID) &&
    tested.filter(isMemberOfUser).every((node) => isAboutAccount(node) || USER_ID.test(nameOf(node))) &&
    // A 403 after a query is about what was loaded, such as a membership.
    (!mentions(FORBIDS) || !mentions(/\bawait\s(?!next\b)|\.then\(/) || tested.some(isAboutAccount))
  );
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

function nameOf(node: Node): string {
  return (node.type === "Identifier" ? node.name : keyName(node)) ?? "";
}

function isMemberOfUser(node: Node): boolean {
  return node.type === "MemberExpression" && USER_NAME.test(nameOf(unwrap(node.object)));
}
