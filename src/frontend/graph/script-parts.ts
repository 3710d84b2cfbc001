/**
 * Cuts a script into parts. Each member of a component, each named function and each function in a named object is a
 * part, since it runs only when it is used. All else, hooks and watchers included, belongs to the part `start`.
 */
import { DEFERRING_CALL } from "../../conventions/frontend";
import type { Variable } from "../../syntax/scopes";
import { isComponent, membersIn } from "../../values/component";
import { calleeName, inner, isFunction, keyName, parentOf, unwrap, type Node } from "../../syntax/nodes";
import type { Outline } from "../../syntax/outline";
import { sortedUnique } from "../../workspace/collections";
import { exportPart, memberPart, PART } from "../links";

export function variablePart({ defs: [definition] }: Variable): string {
  return declaredPart(definition?.name);
}

function declaredPart(name: Node | undefined): string {
  return `variable ${name?.range[0] ?? ""}`;
}

export class ScriptParts {
  /** The parts that hold a function, or that are just another name for one. */
  readonly all: string[];
  private readonly members: Map<Node, string>;

  constructor(outline: Outline, nodes: Node[]) {
    const callable = membersIn(outline).filter(({ kind }) => /^(methods|computed|setup|exposed)$/.test(kind));
    this.members = new Map(callable.map(({ definition, name }) => [definition, memberPart(name)]));
    const parts = nodes.map((node) => {
      if (node.type === "Identifier") return this.definedBy(node);
      return isFunction(node) ? this.around(node.body) : undefined;
    });
    this.all = sortedUnique(parts.filter((part) => part !== undefined));
  }

  /** The part that must be reached for `node` to run. */
  around(node: Node): string {
    let isDeferred = false;
    for (let value: Node | undefined = node; value; value = parentOf(value)) {
      isDeferred ||= isFunction(value) && value !== node;
      const isName = value === node && (node.type === "Identifier" || node.type === "MemberExpression");
      const part = isDeferred || isName ? this.definedBy(value) : undefined;
      if (part !== undefined) return part;
    }
    return PART.start;
  }

  /** The parts of the functions in the object whose part is `part`. */
  inside(part: string): string[] {
    return this.all.filter((known) => known.startsWith(`${part}.`));
  }

  /** The part that `value` is the definition of, given that it does nothing until it is used. */
  private definedBy(value: Node): string | undefined {
    if (value.type === "FunctionDeclaration")
      return value.parent.type === "ExportDefaultDeclaration" && !value.id
        ? exportPart("default")
        : declaredPart(value.id ?? undefined);
    const parent = parentOf(value);
    if (parent?.type !== "Property" || parent.value !== value)
      return isHeld(value) ? holderPart(value) : undefined;
    const [member, key] = [this.members.get(parent), keyName(parent)];
    if (member !== undefined || key === undefined) return member;
    const holder = isHeld(value) && !isComponent(parent.parent) ? holderPart(parent.parent) : undefined;
    return holder === undefined ? undefined : `${holder}.${key}`;
  }
}

function isHeld(value: Node): boolean {
  const bare = unwrap(value);
  return (
    isFunction(bare) ||
    bare.type === "Identifier" ||
    (bare.type === "CallExpression" && DEFERRING_CALL.test(calleeName(bare) ?? ""))
  );
}

/** The variable or default export that `value` is put in. */
function holderPart(value: Node): string | undefined {
  const parent = parentOf(value);
  if (parent && inner(parent)) return holderPart(parent);
  if (parent?.type === "ExportDefaultDeclaration") return exportPart("default");
  return parent?.type === "VariableDeclarator" && parent.init === value && parent.id.type === "Identifier"
    ? declaredPart(parent.id)
    : undefined;
}
