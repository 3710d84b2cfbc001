import type { Found } from "../simulation/value";
import { calleeOf } from "../values/callees";
import { isWhollyUnknown, spellings } from "../values/strings";
import type { Call, Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import type { Functions } from "../project/functions";
import type { Endpoint } from "./endpoint";

const MAX_WRAPPERS = 10;

/** A function that runs for an endpoint: its handler, or a wrapper around that. */
interface Handler extends Found {
  /** The call of the wrapper, in the file that registers the endpoint. */
  wrapping?: { source: SourceFile; call: Call };
}

/** Whether the last link of the chain is known in full. If not, nothing is known about the endpoint's checks. */
export function isResolved(functions: Functions, { links }: Endpoint): boolean {
  const last = links.at(-1);
  return last !== undefined && handlersOf(functions, last.source, last.node) !== undefined;
}

/** The functions that make up the handler `value`. `undefined` unless all of them are found. */
export function handlersOf(
  functions: Functions,
  source: SourceFile,
  value: Node,
  depth = 0,
): Handler[] | undefined {
  const { flow } = source;
  const [origin, other] = flow.origins(value).filter(({ isGuard }) => !isGuard);
  // A loop over a table of handlers leaves open which one belongs to which name.
  if (other || depth > MAX_WRAPPERS) return undefined;
  const isMade = origin?.path.length === 0 && origin.module === undefined;
  const call = isMade && origin.node.type === "CallExpression" ? origin.node : undefined;
  const callee = calleeOf(flow, call?.callee ?? value);
  const found = callee && functions.find(source, callee);
  if (!found || !call) return found && [found];

  const wrapped = call.arguments
    .filter((argument) => !isData(source, argument))
    .map((argument) => handlersOf(functions, source, argument, depth + 1));
  return wrapped.every((handlers) => handlers !== undefined)
    ? [{ ...found, wrapping: { source, call } }, ...wrapped.flat()]
    : undefined;
}

/** Whether `argument` is known to be no function. */
function isData({ flow, importer }: SourceFile, argument: Node): boolean {
  return flow.origins(argument).every((origin) => {
    if (origin.path.length === 0 && /^(Literal|(Object|Array)Expression)$/.test(origin.node.type))
      return true;
    return spellings(flow, [origin], importer).some(({ pattern }) => !isWhollyUnknown(pattern));
  });
}
