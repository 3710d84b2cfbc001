import { HIDING_ATTRIBUTE, HIDING_CLASS, HIDING_STYLE } from "../../conventions/frontend";
import { evaluate } from "../../simulation/expressions";
import { textValue, type Value } from "../../simulation/value";
import { Walk } from "../../simulation/walk";
import { chainOf } from "../../simulation/writes";
import {
  calleeName,
  keyName,
  receiverOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../../syntax/nodes";

/** A member that no code can name. It marks the element and its parts wherever the hook passes them. */
const MARK = "part of the element";

/** What a hook is given as its element. */
export const ELEMENT = objectOf({
  [MARK]: textValue("element"),
  style: objectOf({ [MARK]: textValue("style") }),
  classList: objectOf({ [MARK]: textValue("classList") }),
  parentNode: objectOf({}),
  parentElement: objectOf({}),
});

export function objectOf(members: Record<string, Value>): Value {
  return { truth: true, members: new Map(Object.entries(members)) };
}

/** A walk through a directive's hook. Each way ends where it removes, hides or disables the element. */
export class WalkUntilHidden extends Walk {
  /** An element that is not in the page yet cannot be removed: Vue puts it there afterwards. */
  isMounted = true;
  hasHidden = false;

  override visit(node: Node): boolean {
    if (!super.visit(node)) return false;
    if (this.hides(node)) {
      this.hasHidden = true;
      this.path = undefined;
      return false;
    }
    if (node.type !== "AssignmentExpression" || node.left.type !== "MemberExpression") return true;
    // After a write such as `el.style.color = …`, the walk would no longer know the element.
    const isToElement = this.isElement(chainOf(node.left).root);
    if (isToElement) evaluate(this, node.right);
    return !isToElement;
  }

  private hides(node: Node): boolean {
    if (node.type === "CallExpression") return this.isHidingCall(node);
    if (node.type !== "AssignmentExpression" || node.left.type !== "MemberExpression") return false;
    const [holder, key = ""] = [node.left.object, keyName(node.left)];
    if (this.isElement(holder, "style"))
      return this.isAlways(node.right, (text) => HIDING_STYLE.test(`${key}: ${text}`));
    return this.isElement(holder) && HIDING_ATTRIBUTE.test(key) && evaluate(this, node.right).truth === true;
  }

  private isHidingCall(call: Call): boolean {
    const [receiver, [first, second]] = [receiverOf(call), call.arguments];
    const isOn = (): boolean => !second || evaluate(this, second).truth === true;
    switch (calleeName(call)) {
      case "remove":
      case "replaceWith":
        return this.isMounted && this.isElement(receiver);
      case "removeChild":
        return this.isMounted && this.isElement(first);
      case "replaceChild":
        return this.isMounted && this.isElement(second);
      case "setAttribute":
        return (
          this.isElement(receiver) &&
          (stringValue(first) === "style"
            ? HIDING_STYLE.test(stringValue(second)?.replace(/:\s*/, ": ").replace(/;$/, "") ?? "")
            : HIDING_ATTRIBUTE.test(stringValue(first) ?? ""))
        );
      case "toggleAttribute":
        return this.isElement(receiver) && HIDING_ATTRIBUTE.test(stringValue(first) ?? "") && isOn();
      case "add":
        return (
          this.isElement(receiver, "classList") &&
          call.arguments.some((name) => HIDING_CLASS.test(stringValue(name) ?? ""))
        );
      case "toggle":
        return this.isElement(receiver, "classList") && HIDING_CLASS.test(stringValue(first) ?? "") && isOn();
      case "setProperty":
        return (
          this.isElement(receiver, "style") && HIDING_STYLE.test([first, second].map(stringValue).join(": "))
        );
      default:
        return false;
    }
  }

  /** Whether `node` is the directive's element, or that `member` of it. A helper may be given any other. */
  private isElement(node: Node | undefined, member = "element"): boolean {
    const value = node && unwrap(node).type !== "CallExpression" ? evaluate(this, node) : undefined;
    return value?.members?.get(MARK)?.texts?.join() === member;
  }

  private isAlways(node: Node, test: (text: string) => boolean): boolean {
    return evaluate(this, node).texts?.every((pattern) => test(pattern.join("*"))) ?? false;
  }
}
