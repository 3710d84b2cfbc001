import type { Variable } from "../syntax/scopes";
import { join, type Value } from "./value";

/** How many joins can wait for each other. */
const MAX_WAITING = 30;

/** A variable after two ways have met. Most are locals of a finished call and never read, so the join waits until then. */
class Joined {
  readonly waiting: number;
  private value: Value | undefined;

  constructor(
    private readonly a: Value | Joined,
    private readonly b: Value | Joined,
  ) {
    this.waiting = 1 + Math.max(a instanceof Joined ? a.waiting : 0, b instanceof Joined ? b.waiting : 0);
  }

  get(): Value {
    return (this.value ??= join(valueOf(this.a), valueOf(this.b)));
  }
}

function valueOf(held: Value | Joined): Value {
  return held instanceof Joined ? held.get() : held;
}

/** The values of variables on one way through the code. Each branch copies them, which an array makes cheap. */
export class Variables {
  /** @param slots is shared with all copies. */
  constructor(
    private readonly slots = new Map<Variable, number>(),
    private readonly values: (Value | Joined | undefined)[] = [],
  ) {}

  get(variable: Variable): Value | undefined {
    const slot = this.slots.get(variable);
    const held = slot === undefined ? undefined : this.values[slot];
    return held && valueOf(held);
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
      const second = values[slot];
      if (!value || value === second) return;
      const both = second && new Joined(value, second);
      values[slot] = both && both.waiting > MAX_WAITING ? both.get() : (both ?? value);
    });
    return new Variables(this.slots, values);
  }
}
