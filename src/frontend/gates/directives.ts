/**
 * A custom directive is a gate by what it does, whatever it is called. For `v-can="'x'"`, this runs the directive's
 * hook for each role, with "x" as the binding's value. A role is kept out if every way through the hook removes, hides
 * or disables the element. The element has been mounted by then, so the gate is one like `v-show`.
 */
import type { SourceFile } from "../../checks/source-file";
import { EARLY_DIRECTIVE_HOOKS, MOUNTED_DIRECTIVE_HOOKS } from "../../conventions/vue";
import type { Functions } from "../../project/functions";
import { evaluate } from "../../simulation/expressions";
import { exitsOf } from "../../simulation/functions";
import type { Passage } from "../../simulation/reach";
import { FAILS_ALL, type User } from "../../simulation/user";
import { NOTHING, textValue, UNKNOWN, type Found, type Value } from "../../simulation/value";
import type { Walk } from "../../simulation/walk";
import { lineOf } from "../../syntax/locations";
import { calleeName, isFunction, stringValue, type Call, type Node } from "../../syntax/nodes";
import { MADE } from "../../values/callees";
import { getOrCreate, own } from "../../workspace/collections";
import { directiveOf, expressionOf, type Attribute } from "../elements";
import type { Globals } from "../files/globals";
import { spellingsOf, tagKey } from "../files/markup";
import type { Bindings } from "../graph/bindings";
import type { Gate } from "../links";
import type { Conditions } from "./conditions";
import { ELEMENT, objectOf, WalkUntilHidden } from "./hiding";

/** An expression, with the members to take from it. */
interface Definition {
  source: SourceFile;
  node: Node;
  path: string[];
}

interface Hook extends Found {
  isMounted: boolean;
}

/** Where a directive has its hooks. It can also be one function, or a factory can have made that. */
const HOOK_PATHS = [
  [],
  [MADE],
  ...[...EARLY_DIRECTIVE_HOOKS, ...MOUNTED_DIRECTIVE_HOOKS].map((hook) => [hook]),
];

const PRESENT: Value = { truth: true };
const VNODE = objectOf({ el: ELEMENT, elm: ELEMENT });

export class PermissionDirectives {
  private readonly hooks = new Map<string, Hook[]>();

  constructor(
    private readonly source: SourceFile,
    private readonly functions: Functions,
    private readonly conditions: Conditions,
    private readonly bindings: Bindings,
    private readonly globals: Globals,
  ) {}

  gatesOf(directive: Attribute): Gate[] {
    return this.hooksOf(directive)
      .flatMap((hook) => this.conditions.of((user) => this.run(hook, directive, user)))
      .map((gate) => ({ ...gate, file: this.source.file, line: lineOf(directive) }));
  }

  /** Whether the directive asks anything about the user, whatever it then does. */
  asks(directive: Attribute): boolean {
    return this.hooksOf(directive).some((hook) => this.run(hook, directive, FAILS_ALL).asked.length > 0);
  }

  private run(hook: Hook, attribute: Attribute, user: User): Passage {
    const walk = new WalkUntilHidden(this.source, user, this.conditions.setting);
    walk.isMounted = hook.isMounted;
    const exits = exitsOf(walk, attribute, hook, [ELEMENT, bindingOf(walk, attribute), VNODE, UNKNOWN], true);
    return { isOpen: !walk.hasHidden || exits.some(({ kind }) => kind === "return"), asked: walk.asked };
  }

  private hooksOf(directive: Attribute): Hook[] {
    if (this.conditions.accounts.length === 0) return [];
    const name = directiveOf(directive) ?? "";
    return getOrCreate(this.hooks, name, () => {
      const local = this.bindings.directive(name).map((node) => ({ source: this.source, node, path: [] }));
      return (local.length > 0 ? local : this.globalDefinitions(name)).flatMap(({ source, node, path }) =>
        HOOK_PATHS.flatMap((keys) => {
          const [value, other] = this.functions.valuesOf(source, node, [...path, ...keys]);
          return value?.kind === "value" && !other && isFunction(value.node)
            ? {
                source: value.source,
                fn: value.node,
                isMounted: !EARLY_DIRECTIVE_HOOKS.includes(keys.join()),
              }
            : [];
        }),
      );
    });
  }

  private globalDefinitions(name: string): Definition[] {
    const files = own(this.globals.directives, tagKey(name)) ?? own(this.globals.directives, "*") ?? [];
    return files
      .flatMap((file) => this.functions.sourceOf(file) ?? [])
      .flatMap((source) =>
        source.outline.calls
          .filter((call) => calleeName(call) === "directive")
          .flatMap((call) => definitionsIn(source, call, name)),
      );
  }
}

/** What `app.directive(key, value)` registers as `name`. A loop takes both from an object of directives. */
function definitionsIn(source: SourceFile, { arguments: [key, value] }: Call, name: string): Definition[] {
  if (!key || !value) return [];
  const written = source.flow
    .origins(key)
    .flatMap(({ node, path }) => (path.length === 0 ? (stringValue(node) ?? []) : []));
  if (written.length > 0)
    return written.map(tagKey).includes(tagKey(name)) ? [{ source, node: value, path: [] }] : [];
  const looped = source.outline.calls.flatMap((call) =>
    /^(keys|entries)$/.test(calleeName(call) ?? "") ? call.arguments : [],
  );
  const objects = value.type === "MemberExpression" && value.computed ? [value.object] : looped;
  return objects.flatMap((node) => spellingsOf(name).map((member) => ({ source, node, path: [member] })));
}

function bindingOf(walk: Walk, attribute: Attribute): Value {
  const { argument, modifiers = [] } = attribute.key as {
    argument?: { rawName?: string } | null;
    modifiers?: { rawName: string }[];
  };
  const expression = expressionOf(attribute);
  const arg = argument?.rawName === undefined ? UNKNOWN : textValue(argument.rawName);
  return objectOf({
    value: expression ? evaluate(walk, expression) : NOTHING,
    arg: argument ? arg : NOTHING,
    modifiers: { truth: true, members: new Modifiers(modifiers.map(({ rawName }) => [rawName, PRESENT])) },
  });
}

/** A modifier that is not written is `undefined`, and not unknown. */
class Modifiers extends Map<string, Value> {
  override get(name: string): Value {
    return super.get(name) ?? NOTHING;
  }
}
