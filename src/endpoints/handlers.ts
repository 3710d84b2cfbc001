import type { Found } from "../simulation/value";
import type { Setting } from "../simulation/walk";
import type { Resolution } from "../values/resolver";
import { getOrCreate, memoised } from "../workspace/collections";
import { isWhollyUnknown, spellings } from "../values/strings";
import type { Call, Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import type { Functions } from "../project/functions";
import type { Endpoint } from "./endpoint";

const MAX_WRAPPERS = 10;

/** A function that runs for an endpoint: its handler, or a wrapper around that. */
interface Handler extends Found {
  /** The call of the wrapper. */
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
  from: SourceFile,
  value: Node,
  depth = 0,
): Handler[] | undefined {
  const resolved = functions.resolve(from, value);
  if (resolved.kind === "function") return [{ source: resolved.source, fn: resolved.fn }];
  if (resolved.kind !== "result" || depth > MAX_WRAPPERS) return undefined;
  const { source, call } = resolved;
  const wrapper = functions.resolve(source, call.callee);
  const wrapped = call.arguments
    .filter((argument) => !isData(source, argument))
    .map((argument) => handlersOf(functions, source, argument, depth + 1));
  return wrapper.kind === "function" && wrapped.every((handlers) => handlers !== undefined)
    ? [{ source: wrapper.source, fn: wrapper.fn, wrapping: { source, call } }, ...wrapped.flat()]
    : undefined;
}

/** How the handlers of an endpoint are walked. */
export const settingOf = memoised((functions: Functions): Setting => {
  const resolved = new Map<Node, Resolution<SourceFile>>();
  const findMaker: Setting["findMaker"] = (source, node) => {
    const resolution = getOrCreate(resolved, node, () => functions.resolve(source, node));
    return resolution.kind === "result" ? resolution : undefined;
  };
  return { ...functions.setting, findMaker };
});

/** Whether `argument` is known to be no function. */
function isData({ flow, importer }: SourceFile, argument: Node): boolean {
  return flow.origins(argument).every((origin) => {
    if (origin.path.length === 0 && /^(Literal|(Object|Array)Expression)$/.test(origin.node.type))
      return true;
    return spellings(flow, [origin], importer).some(({ pattern }) => !isWhollyUnknown(pattern));
  });
}
