import type { TSESLint } from "@typescript-eslint/utils";
import { join, type Value } from "./value";

type Variable = TSESLint.Scope.Variable;

/** The values of variables on one way through the code. Each branch copies them, which an array makes cheap. */
export class Variables {
  /** @param slots is shared with all copies. */
  constructor(
    private readonly slots = new Map<Variable, number>(),
    private readonly values: (Value | undefined)[] = [],
  ) {}

  get(variable: Variable): Value | undefined {
    const slot = this.slots.get(variable);
    return slot === undefined ? undefined : this.values[slot];
  }

  set(variable: Variable, value: Value): void {
    const slot = this.slots.get(variable) ?? this.slots.size;
    this.slots.set(variable, slot);
    this.values[slot] = value;
  }

  copy(): Variables {
    return new Variables(this.slots, this.values.slice());
  }

  /** What holds on both ways. */
  joined(other: Variables): Variables {
    const values = other.values.slice();
    this.values.forEach((value, slot) => {
      if (value && value !== values[slot]) values[slot] = join(value, values[slot] ?? value);
    });
    return new Variables(this.slots, values);
  }
}
