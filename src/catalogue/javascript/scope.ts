import { UNDEFINED } from "../values";
import type { Runtime } from "./runtime";
import type { Value } from "./objects";

interface Variable {
  value: Value;
  createdAt: number;
}

/** What the code of one file sees beside its variables. */
export interface ModuleContext {
  runtime: Runtime;
  global(name: string): Value | undefined;
  /** Whether this is the migration itself rather than a module that it loads. */
  isEntry: boolean;
  import(specifier: Value): Value;
}

export class Scope {
  private readonly createdAt: number;
  private variables: Map<string, Variable> | undefined;

  constructor(
    readonly module: ModuleContext,
    private readonly parent?: Scope,
    private readonly isFunction = false,
  ) {
    this.createdAt = module.runtime.now();
  }

  get runtime(): Runtime {
    return this.module.runtime;
  }

  /** The scope that `var` declares in. */
  get functionScope(): Scope {
    return this.isFunction || !this.parent ? this : this.parent.functionScope;
  }

  child(isFunction = false): Scope {
    return new Scope(this.module, this, isFunction);
  }

  /** The same variables anew, as each round of a `for` loop gets them. */
  copy(): Scope {
    const copy = new Scope(this.module, this.parent);
    copy.variables = new Map([...(this.variables ?? [])].map(([name, variable]) => [name, { ...variable }]));
    return copy;
  }

  declare(name: string, value: Value): void {
    (this.variables ??= new Map()).set(name, { value, createdAt: this.runtime.now() });
  }

  /** Declares a `var`, which has existed since its function began. */
  hoist(name: string): void {
    if (!this.variables?.has(name))
      (this.variables ??= new Map()).set(name, { value: UNDEFINED, createdAt: this.createdAt });
  }

  lookup(name: string): Value | undefined {
    return this.find(name)?.value ?? this.module.global(name);
  }

  assign(name: string, value: Value): void {
    const variable = this.find(name);
    if (variable) variable.value = this.runtime.doubtAbout(variable) ?? value;
    else if (this.parent) this.parent.assign(name, value);
    else this.declare(name, this.runtime.doubtAbout({ createdAt: 0 }) ?? value);
  }

  private find(name: string): Variable | undefined {
    return this.variables?.get(name) ?? this.parent?.find(name);
  }
}
