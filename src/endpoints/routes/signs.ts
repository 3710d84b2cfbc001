// What speaks for a guard in one link of a route. A route is only called unguarded where nothing does.
import {
  CUSTOM_VALIDATOR,
  NEUTRAL_PACKAGE,
  PRIVILEGE_WORD,
  PUTS_CALLER_INTO_REQUEST,
  READS_CALLER_ELSEWHERE,
  RETIRED_STATUSES,
  USER_NAME,
} from "../../conventions/routes";
import { formatPattern } from "../../names/pattern";
import { lineOf } from "../../syntax/locations";
import { wordsIn } from "../../syntax/names";
import { contains, isFunction, nodesIn, type Node } from "../../syntax/nodes";
import { isWhollyUnknown } from "../../values/strings";
import { rightsOf } from "../../checks/references";
import type { Link } from "../../simulation/chain";
import type { Functions } from "../../project/functions";
import { asUnreadable } from "../../syntax/failure";
import { getOrCreate } from "../../workspace/collections";
import type { RouteLink } from "./links";
import { isLogin, isValidator } from "./middleware";
import { refuses } from "./refusals";
import { GuardSearch, type Request } from "./guard-search";

/** Plain JSON. */
export interface Sign {
  /** A `check` is of a right, a role or the owner. A `refusal` is a 401 or 403, and `caller` a use of who they are. */
  kind: "check" | "refusal" | "caller" | "unfollowed";
  file: string;
  line: number;
}

export interface Signs {
  signs: Sign[];
  /** The names of the rights that it checks, as far as they are known. `undefined` where it checks none. */
  rights?: string[] | undefined;
  /** The members of the request into which it loads a record by the path, whoever the caller is. */
  loads?: string[];
  /** Its code was not found. */
  isMissing?: boolean;
  /** It may refuse, but only those who are not signed in. */
  isLogin?: boolean;
  /** It does nothing for anybody, and says so. */
  isRetired?: boolean;
}

/** What is written in one function. */
interface Summary {
  checks: Link[];
  refusals: Link[];
  hasRetiredStatus: boolean;
}

const summariesBySource = new WeakMap<Link["source"], Map<Node, Summary>>();

export function signsOf(functions: Functions, request: Request, link: RouteLink): Signs {
  const unfollowed = [signAt("unfollowed", link)];
  if (link.kind === "unknown") return { signs: unfollowed, isMissing: true };
  if (link.kind === "package") {
    const text = link.source.textOf(link.node);
    const isOwnCode = CUSTOM_VALIDATOR.test(text);
    if (NEUTRAL_PACKAGE.test(link.specifier) && !isOwnCode) return { signs: [] };
    return {
      signs: unfollowed,
      isLogin: !isOwnCode && !PRIVILEGE_WORD.test(wordsIn(`${link.specifier} ${text}`)),
    };
  }
  try {
    const rights = rightsIn([link], (call) => call === link.node);
    return rights
      ? { signs: [signAt("check", link)], rights }
      : signsIn(functions, new GuardSearch(functions, request, link), link);
  } catch (error) {
    functions.unread.set(link.source.file, asUnreadable(error).message);
    return { signs: unfollowed };
  }
}

function signsIn(functions: Functions, search: GuardSearch, link: Link): Signs {
  const code = [...search.functions.values()].map(({ source, fn }) => ({ source, node: fn }));
  const summaries = code.map((fn) => summaryOf(functions, fn));
  const checks = summaries.flatMap((summary) => summary.checks);
  const asked = search.asked.flatMap(({ question }) =>
    question.kind === "right" ? [question.patterns] : [],
  );
  const signs = [
    ...checks.map((check) => signAt("check", check)),
    ...search.asked.map(({ file, line }): Sign => ({ kind: "check", file, line })),
    ...summaries.flatMap(({ refusals }) => refusals).map((refusal) => signAt("refusal", refusal)),
    ...(isValidator(link, code) ? [] : search.callerUses).map((use) => signAt("caller", use)),
    ...code.filter(usesCallerUnseen).map((use) => signAt("caller", use)),
    ...search.unfollowed.map(({ file, line }): Sign => ({ kind: "unfollowed", file, line })),
  ];
  const asksPrivilege = checks.length > 0 || search.asked.some(({ question }) => question.kind !== "other");
  const hasWork = [...search.steps.values()].some(({ kind }) => kind === "work");
  return {
    signs,
    rights: rightsIn(code, () => true) ?? (asked.length > 0 ? asked.flat().map(formatPattern) : undefined),
    loads:
      signs.length === 0 && readsPath(code) ? [...search.stored].filter((key) => !USER_NAME.test(key)) : [],
    isMissing: !search.isFound,
    isLogin: !asksPrivilege && isLogin(link, code),
    isRetired: !hasWork && summaries.some(({ hasRetiredStatus }) => hasRetiredStatus),
  };
}

/** A walk enters a `catch` only for what is visibly thrown, so the whole of each function is searched. */
function summaryOf(functions: Functions, { source, node: fn }: Link): Summary {
  const known = getOrCreate(summariesBySource, source, () => new Map<Node, Summary>());
  return getOrCreate(known, fn, () => {
    const nodes = nodesIn(fn).map((node) => ({ source, node }));
    return {
      checks: source.checkCalls.flatMap(({ call }) => (contains(fn, call) ? { source, node: call } : [])),
      refusals: nodes.filter((part) => refuses(functions, part)),
      hasRetiredStatus: nodes.some(
        ({ node }) => node.type === "Literal" && RETIRED_STATUSES.includes(node.value),
      ),
    };
  });
}

/** The callback of `router.param` gets the parameter as its fourth argument. */
function readsPath(code: Link[]): boolean {
  return code.some(
    ({ source, node }) =>
      (isFunction(node) && node.params.length === 4) || /\bparams\b/.test(source.textOf(node)),
  );
}

/** The ways to the caller that a walk does not follow. */
function usesCallerUnseen({ source, node }: Link): boolean {
  const handsOnArguments = isFunction(node) && source.outline.scopes.readsArguments(node);
  return (
    handsOnArguments ||
    [PUTS_CALLER_INTO_REQUEST, READS_CALLER_ELSEWHERE].some((way) => way.test(source.textOf(node)))
  );
}

function rightsIn(code: Link[], isWanted: (call: Node) => boolean): string[] | undefined {
  const calls = code.flatMap(({ source, node }) =>
    source.checkCalls
      .filter(({ call, check }) => check.rights.length > 0 && contains(node, call) && isWanted(call))
      .map((checkCall) => rightsOf(source, checkCall).map(({ pattern }) => pattern)),
  );
  return calls.length > 0
    ? calls
        .flat()
        .filter((pattern) => !isWhollyUnknown(pattern))
        .map(formatPattern)
    : undefined;
}

function signAt(kind: Sign["kind"], { source, node }: Link): Sign {
  return { kind, file: source.file, line: lineOf(node) };
}
