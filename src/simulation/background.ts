import { USER_GETTER } from "../conventions/session";
import { getOrCreate } from "../workspace/collections";
import { readOf, type Callee } from "../values/callees";
import { isWhollyUnknown, spellings } from "../values/strings";
import { isFunction, type Node } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";
import type { Value } from "./value";

/** What a file tells about one of its names or members, whoever the user is. */
export interface Background {
  /** The getter that it reads, which may be a check. */
  getter?: Callee | undefined;
  value: Value;
}

const backgrounds = new WeakMap<SourceFile, Map<Node, Background>>();

export function backgroundOf(source: SourceFile, node: Node): Background {
  const known = getOrCreate(backgrounds, source, () => new Map<Node, Background>());
  return getOrCreate(known, node, () => findBackground(source, node));
}

function findBackground(source: SourceFile, node: Node): Background {
  const [origin, other] = source.flow.origins(node);
  if (!origin || other || origin.isOperand) return { value: opaque(source, node) };
  const getter = readOf(origin);
  if (USER_GETTER.test(getter?.getter ?? "")) return { getter, value: { truth: true, self: "user" } };
  const fn = origin.path.length === 0 && origin.module === undefined ? origin.node : undefined;
  return { getter, value: isFunction(fn) ? { truth: true, closure: { source, fn } } : opaque(source, node) };
}

/** A value of which no more is known than the strings that it can be. */
export function opaque(source: SourceFile, node: Node): Value {
  const origins = source.flow.origins(node);
  // Most are members of something unknown.
  const mayBeText = origins.every(
    ({ path, module, isGuard }) => isGuard || module !== undefined || path.length === 0,
  );
  const patterns = mayBeText
    ? spellings(source.flow, origins, source.importer).map(({ pattern }) => pattern)
    : [];
  const isText = patterns.length > 0 && !patterns.some(isWhollyUnknown);
  return { texts: isText ? patterns : undefined, readAt: { source, node } };
}
