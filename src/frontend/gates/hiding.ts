import { HIDING_ATTRIBUTE, HIDING_CLASS, HIDING_STYLE } from "../../conventions/frontend";
import { evaluate } from "../../simulation/expressions";
import { Walk } from "../../simulation/walk";
import { calleeName, keyName, receiverOf, stringValue, type Call, type Node } from "../../syntax/nodes";

/** A walk through a directive's hook. Each way ends where it removes, hides or disables the element. */
export class WalkUntilHidden extends Walk {
  /** An element that is not in the page yet cannot be removed: Vue puts it there afterwards. */
  isMounted = true;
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
        return this.isElement(receiver) && HIDING_ATTRIBUTE.test(stringValue(first) ?? "");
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

  /** The hook, and any helper of it, gets the element as a parameter, or as `vnode.el`. */
  private isElement(node: Node | undefined, member = ""): boolean {
    const origins = node ? this.source.flow.origins(node) : [];
    const isIt = (path: string[]): boolean => path.join(".").replace(/^elm?\b\.?/, "") === member;
    return origins.some(({ parameter, path }) => parameter !== undefined && isIt(path));
  }

  private isAlways(node: Node, test: (text: string) => boolean): boolean {
    return evaluate(this, node).texts?.every((pattern) => test(pattern.join("*"))) ?? false;
  }
}
