import { calleeName, nodesIn } from "../syntax/nodes";
import type { CheckKind } from "../workspace/config";
import type { Use } from "./arguments";
import type { Passed } from "./calls";
import type { Definition } from "./decisions";

/** How a check refuses, where its definition may not show that. */
export interface Conduct {
  kind?: CheckKind;
  async?: false;
}

/** Told from the calls. The config's defaults, an answer that must be awaited, would be false alarms otherwise. */
export function conductOf(passed: Passed[], definition: Definition | undefined): Conduct {
  const has = (wanted: Use): boolean => passed.some(({ use }) => use === wanted);
  // The audit reads the function itself, but does not look through a wrapper or know every `assert`.
  const isRead =
    definition &&
    !definition.isWrapped &&
    !nodesIn(definition.fn).some((node) => node.type === "CallExpression" && calleeName(node) === "assert");
  if (has("middleware") && !has("condition")) return isRead ? {} : { kind: "middleware" };
  const isAsync = passed.some(({ isAwaited }) => isAwaited) || definition?.fn.async;
  const throws = !isRead && passed.every(({ use }) => use === "dropped");
  return { ...(throws && { kind: "throws" }), ...(!isAsync && { async: false }) };
}
