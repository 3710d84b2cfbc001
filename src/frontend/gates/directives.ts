/**
 * A custom directive is a gate by what it does, whatever it is called. For `v-can="'x'"`, this runs the directive's
 * hook for each role, with "x" as the binding's value. A role is kept out if every way through the hook removes, hides
 * or disables the element. The element has been mounted by then, so the gate is one like `v-show`.
 */
import type { SourceFile } from "../../checks/source-file";
import { HIDING_ATTRIBUTE, HIDING_CLASS, HIDING_STYLE } from "../../conventions/frontend";
import { DIRECTIVE_HOOKS } from "../../conventions/vue";
import type { Functions } from "../../project/functions";
import { evaluate } from "../../simulation/expressions";
import { exitsOf } from "../../simulation/functions";
import type { Passage } from "../../simulation/reach";
import type { User } from "../../simulation/user";
import { derived, NOTHING, textValue, UNKNOWN, type Found, type Value } from "../../simulation/value";
import { Walk } from "../../simulation/walk";
import { calleeName, isFunction, keyName, receiverOf, stringValue, type Call, type Node } from "../../syntax/nodes";
import { getOrCreate, own } from "../../workspace/collections";
import { customDirectivesOf, directiveOf, expressionOf, type Attribute, type Element } from "../elements";
import type { Globals } from "../files/globals";
import { tagKey } from "../files/markup";
import type { Bindings } from "../graph/bindings";
import type { Gate } from "../links";
import type { Conditions } from "./conditions";

/** An expression, with the members to take from it. */
interface Definition {
  source: SourceFile;
  node: Node;
  path: string[];
}

const PRESENT: Value = { truth: true };
const ELEMENT = objectOf({ parentNode: PRESENT, parentElement: PRESENT, style: PRESENT });

export class PermissionDirectives {
  private readonly hooks = new Map<string, Found[]>();

  constructor(
    private readonly source: SourceFile,
    private readonly functions: Functions,
    private readonly conditions: Conditions,
    private readonly bindings: Bindings,
    private readonly globals: Globals,
  ) {}

  on(element: Element): Gate[] {
    if (this.conditions.accounts.length === 0) return [];
    return customDirectivesOf(element).flatMap((attribute) =>
      this.hooksOf(directiveOf(attribute) ?? "")
        .flatMap((hook) => this.conditions.of((user) => this.run(hook, attribute, user)))
        .map((gate) => ({ ...gate, file: this.source.file, line: attribute.loc.start.line })),
    );
  }

  private run(hook: Found, attribute: Attribute, user: User): Passage {
    const walk = new WalkUntilHidden(this.source, user, this.conditions.setting);
    const exits = exitsOf(walk, attribute, hook, [ELEMENT, bindingOf(walk, attribute), UNKNOWN, UNKNOWN], true);
    return { isOpen: !walk.hasHidden || exits.some(({ kind }) => kind === "return"), asked: walk.asked };
  }

  /** A directive is an object of hooks, or one function. */
  private hooksOf(name: string): Found[] {
    return getOrCreate(this.hooks, name, () => {
      const local = this.bindings.directive(name).map((node) => ({ source: this.source, node, path: [] }));
      return (local.length > 0 ? local : this.globalDefinitions(name)).flatMap(({ source, node, path }) =>
        [path, ...DIRECTIVE_HOOKS.map((hook) => [...path, hook])].flatMap((keys) => {
          const [value, other] = this.functions.valuesOf(source, node, keys);
          return value?.kind === "value" && !other && isFunction(value.node)
            ? { source: value.source, fn: value.node }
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
  const written = source.flow.origins(key).flatMap(({ node, path }) => (path.length === 0 && stringValue(node)) || []);
  if (written.length > 0) return written.map(tagKey).includes(tagKey(name)) ? [{ source, node: value, path: [] }] : [];
  const camelCase = name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  const looped = source.outline.calls.flatMap((call) =>
    /^(keys|entries)$/.test(calleeName(call) ?? "") ? call.arguments : [],
  );
  const objects = value.type === "MemberExpression" && value.computed ? [value.object] : looped;
  return objects.flatMap((node) => [...new Set([name, camelCase])].map((member) => ({ source, node, path: [member] })));
}

function bindingOf(walk: Walk, attribute: Attribute): Value {
  const { argument, modifiers = [] } = attribute.key as {
    argument?: { rawName?: string } | null;
    modifiers?: { rawName: string }[];
  };
  const expression = expressionOf(attribute);
  const arg = argument?.rawName === undefined ? UNKNOWN : textValue(argument.rawName);
  const given = new Map(modifiers.map(({ rawName }) => [rawName, derived([], true)]));
  return objectOf({
    value: expression ? evaluate(walk, expression) : NOTHING,
    arg: argument ? arg : NOTHING,
    // A modifier that is not written is `undefined`, and not unknown.
    modifiers: { truth: true, members: Object.assign(given, { get: (key: string) => derived([], given.has(key)) }) },
  });
}

function objectOf(members: Record<string, Value>): Value {
  return { truth: true, members: new Map(Object.entries(members)) };
}

/** Ends each way at the point where it takes the element out of use. */
class WalkUntilHidden extends Walk {
  hasHidden = false;

  override visit(node: Node): boolean {
    if (!super.visit(node)) return false;
    if (!this.hides(node)) return true;
    this.hasHidden = true;
    this.path = undefined;
    return false;
  }

  private hides(node: Node): boolean {
    if (node.type === "CallExpression") return this.isHidingCall(node);
    if (node.type !== "AssignmentExpression" || node.left.type !== "MemberExpression") return false;
    const [holder, key = ""] = [node.left.object, keyName(node.left)];
    if (this.isElement(holder, "style")) return this.isAlways(node.right, (text) => HIDING_STYLE.test(`${key}: ${text}`));
    return this.isElement(holder) && HIDING_ATTRIBUTE.test(key) && evaluate(this, node.right).truth === true;
  }

  private isHidingCall(call: Call): boolean {
    const [receiver, [first, second]] = [receiverOf(call), call.arguments];
    const isOn = (): boolean => !second || evaluate(this, second).truth === true;
    switch (calleeName(call)) {
      case "remove":
      case "replaceWith":
        return this.isElement(receiver);
      case "removeChild":
        return this.isElement(first);
      case "replaceChild":
        return this.isElement(second);
      case "setAttribute":
        return this.isElement(receiver) && HIDING_ATTRIBUTE.test(stringValue(first) ?? "");
      case "toggleAttribute":
        return this.isElement(receiver) && HIDING_ATTRIBUTE.test(stringValue(first) ?? "") && isOn();
      case "add":
        return this.isElement(receiver, "classList") && call.arguments.some((name) => HIDING_CLASS.test(stringValue(name) ?? ""));
      case "toggle":
        return this.isElement(receiver, "classList") && HIDING_CLASS.test(stringValue(first) ?? "") && isOn();
      case "setProperty":
        return this.isElement(receiver, "style") && HIDING_STYLE.test([first, second].map(stringValue).join(": "));
      default:
        return false;
    }
  }

  /** The hook, and any helper of it, gets the element as a parameter. */
  private isElement(node: Node | undefined, member = ""): boolean {
    const origins = node ? this.source.flow.origins(node) : [];
    return origins.some(({ parameter, path }) => parameter !== undefined && path.join(".") === member);
  }

  private isAlways(node: Node, test: (text: string) => boolean): boolean {
    return evaluate(this, node).texts?.every((pattern) => test(pattern.join("*"))) ?? false;
  }
}
