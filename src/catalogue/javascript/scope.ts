import type { ts } from "ts-morph";
import { derive, primitive, UNDEFINED, type Unknown } from "../values";
import { forget, setMember } from "./members";
import { eitherOf, type Mutable, type ObjectValue, type Value } from "./objects";
import type { Runtime } from "./runtime";

export type VariableKind = "var" | "let" | "const";

interface Variable extends Mutable {
  kind: VariableKind;
  /** Absent until its declaration has run. An import is a function, since it follows the export. */
  value: Value | (() => Value) | undefined;
  onChange?: (value: Value) => void;
}

/** What the code of one file sees beside its variables. */
export interface ModuleContext {
  runtime: Runtime;
  source: ts.SourceFile;
  /** What `globalThis` is. */
  globalObject: ObjectValue;
  /** Whether Node itself loads the file as an ES module, with no compiler in between. */
  isNative: boolean;
  global(name: string): Value | undefined;
  require(specifier: Value): Value;
  import(specifier: Value, attributes?: object): Value;
}

/** The variables of one block or function. */
export class Scope {
  isStrict: boolean;
  private readonly createdAt: number;
  private variables: Map<string, Variable> | undefined;

  constructor(
    readonly module: ModuleContext,
    private readonly parent?: Scope,
    private readonly isFunction = false,
  ) {
    this.createdAt = module.runtime.now();
    this.isStrict = parent?.isStrict ?? false;
  }

  get runtime(): Runtime {
    return this.module.runtime;
  }

  /** The scope that `var` declares in. */
  get functionScope(): Scope {
    return this.isFunction || !this.parent ? this : this.parent.functionScope;
  }

  get isTopLevel(): boolean {
    return !this.functionScope.parent;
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

  /** Makes a variable before its declaration runs. Only a `var` can be used that early. */
  hoist(name: string, kind: VariableKind): void {
    if (this.variables?.has(name)) return;
    const value = kind === "var" ? UNDEFINED : undefined;
    (this.variables ??= new Map()).set(name, { kind, value, createdAt: this.createdAt });
  }

  declare(name: string, value: Variable["value"], kind: VariableKind = "var"): void {
    const rest = this.variables?.get(name)?.rest;
    (this.variables ??= new Map()).set(name, { kind, value, rest, createdAt: this.runtime.now() });
  }

  kindOf(name: string): VariableKind | undefined {
    return this.find(name)?.kind;
  }

  lookup(name: string): Value | undefined {
    const variable = this.find(name);
    if (!variable) return this.module.global(name);
    const value = this.valueOf(name, variable);
    const doubt = variable.rest ?? this.runtime.raceFor(variable);
    if (doubt && variable.rest) forget(this.runtime, value, doubt);
    return doubt ? derive(doubt) : value;
  }

  assign(name: string, value: Value): void {
    const { runtime, globalObject } = this.module;
    const variable = this.find(name);
    if (!variable) {
      if (this.isStrict && !this.module.global(name) && !(name in globalThis))
        runtime.fail(`${name} is not defined`, "ReferenceError");
      setMember(runtime, globalObject, primitive(name), value);
      return;
    }
    const before = this.valueOf(name, variable);
    if (variable.kind === "const") runtime.fail(`${name} is a constant, and cannot be assigned`);
    const doubt = runtime.change(variable);
    variable.value = doubt ? eitherOf(doubt, before, value) : value;
    variable.onChange?.(variable.value);
  }

  /** Tells `listener` the value of a variable, now and after each assignment. */
  watch(name: string, listener: (value: Value) => void): void {
    const variable = this.find(name);
    if (variable) variable.onChange = listener;
    listener(this.lookup(name) ?? UNDEFINED);
  }

  /** Code that is not evaluated may change the variable, or its contents, at any time. */
  expose(name: string, cause: Unknown): void {
    const variable = this.find(name);
    if (!variable) return;
    this.runtime.change(variable);
    variable.rest = cause;
    if (typeof variable.value === "object") forget(this.runtime, variable.value, cause);
  }

  private valueOf(name: string, { value }: Variable): Value {
    if (!value) return this.runtime.fail(`${name} is used before its declaration`, "ReferenceError");
    return typeof value === "function" ? value() : value;
  }

  private find(name: string): Variable | undefined {
    return this.variables?.get(name) ?? this.parent?.find(name);
  }
}
