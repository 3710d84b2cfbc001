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
  if (has("middleware") && !has("condition")) return definition ? {} : { kind: "middleware" };
  const isAsync = passed.some(({ isAwaited }) => isAwaited) || definition?.fn.async;
  const throws = !definition && passed.every(({ use }) => use === "dropped");
  return { ...(throws && { kind: "throws" }), ...(!isAsync && { async: false }) };
}
