// Puts a guard where it refuses one event and nothing else: at the top of a handler that only this event uses, or
// else in a wrapper at the `createSocket`:
//   this.createSocket("wipe", async (data, options) => { GUARD; return this.wipe(data, options); });
import type { TSESTree } from "@typescript-eslint/utils";
import type { SourceFile } from "../checks/source-file";
import { HANDLER_PARAMETERS } from "../conventions/new-code";
import type { Registration } from "../endpoints/events/registrations";
import type { ProjectFile } from "../project/project-file";
import type { Edit } from "../syntax/edit";
import { enclosingClass, functionName } from "../syntax/names";
import {
  calleeName,
  closest,
  contains,
  parentOf,
  receiverOf,
  stringValue,
  unwrap,
  type FunctionNode,
  type Node,
} from "../syntax/nodes";
import { mentions, numbered, partFrom, type Obstacle } from "./right-names";

type Handler = FunctionNode & { body: TSESTree.BlockStatement };

/** The handler, if it is an arrow function in place or a plain method of this class, and no other code uses it. */
export function ownHandler(
  { tree, project }: ProjectFile,
  { source, call }: Registration,
): Handler | undefined {
  const value = call.arguments[1] && withoutBinding(call.arguments[1]);
  const fn = value && source.flow.functionOf(value);
  if (!value || !fn || !hasBlock(fn) || fn.generator || (fn.returnType && !fn.async)) return undefined;
  if (fn === value) return fn.type === "ArrowFunctionExpression" ? fn : undefined;

  const [member, name = ""] = [fn.parent, functionName(fn)];
  const isMethod =
    ((member.type === "MethodDefinition" && member.kind === "method") ||
      member.type === "PropertyDefinition") &&
    !member.static &&
    !member.computed &&
    enclosingClass(fn) === enclosingClass(call);
  // One that never says `this` may not be given one.
  if (!isMethod || !isOwnMember(value) || !mentions(source.textOf(fn), "this")) return undefined;
  const uses = [
    ...(source.outline.members.get(name) ?? []),
    ...source.outline.strings.filter((string) => stringValue(string) === name),
    ...source.outline.properties.filter(
      ({ parent, key }) => parent.type === "ObjectPattern" && source.textOf(key) === name,
    ),
  ];
  const side = source.file.includes("/") ? source.file.replace(/\/.*/, "/") : "";
  const isNamedElsewhere = project
    .sources()
    .some(
      (file) =>
        file !== source.file && file.startsWith(side) && mentions(tree.read(file)?.text ?? name, name),
    );
  return uses.every((use) => contains(call, use)) && !isNamedElsewhere ? fn : undefined;
}

/** `guard` gives the statement, without its semicolon, for the quote that the file uses. */
export function guardEdits(
  registration: Registration,
  handler: Handler | undefined,
  guard: (quote: string) => string,
): Edit[] | Obstacle {
  const { source, call } = registration;
  const literal = [call.arguments[0], ...source.outline.strings].find((node) => node?.type === "Literal");
  const statement = guard(literal && source.text[literal.range[0]] === "'" ? "'" : '"');
  const around = closest(call, ({ type }) => type.endsWith("Statement"));
  const end = around?.type === "ExpressionStatement" && !source.textOf(around).endsWith(";") ? "" : ";";
  if (!handler) return wrap(registration, statement, end);

  const [head] = (handler.parent.type === "MethodDefinition" ? handler.parent.key : handler).range;
  return [
    ...(handler.async ? [] : [insertion(head, "async ")]),
    atTopOf(source.text, handler.body, statement, end),
  ];
}

function atTopOf(
  text: string,
  { range, body: [first] }: TSESTree.BlockStatement,
  statement: string,
  end: string,
): Edit {
  const start = range[0] + 1;
  const lead = text.slice(start, first?.range[0] ?? start);
  const lineBreak = /(\r\n|[\r\n])[ \t]*$/.exec(lead)?.[0];
  if (lineBreak === undefined) return insertion(start, ` ${statement};`);
  // A comment on the line of the brace stays on that line, unless it speaks of the next one.
  const comment = /^[ \t]*\/\/.*/.exec(lead)?.[0] ?? "";
  if (comment.includes("eslint-disable-next-line")) return insertion(start, `${lineBreak}${statement};`);
  const wouldRunOn = /^[([`+/-]/.test(text.charAt(first?.range[0] ?? start));
  return insertion(start + comment.length, lineBreak + statement + (wouldRunOn ? ";" : end));
}

/** The wrapper gives the handler the socket as its `this`, as `createSocket` does. */
function wrap({ source, call, event }: Registration, guard: string, end: string): Edit[] | Obstacle {
  const [, given] = call.arguments;
  if (!given) return { obstacle: "it has no handler" };
  const value = withoutBinding(given);
  const { text } = source;
  const indent = indentAt(text, given);
  const lineEnd = /\r\n|[\r\n]/.exec(text)?.[0] ?? "\n";

  const edits: Edit[] = [];
  let target = source.textOf(value);
  // What makes the handler, such as `throttle(this.save)`, must still run once, and not for each request.
  if (!isPath(value)) {
    const statement = parentOf(call);
    if (statement?.type !== "ExpressionStatement" || statement.parent.type !== "BlockStatement")
      return { obstacle: "its createSocket is not a statement of its own" };
    const variable = numbered(
      partFrom(`${event.replaceAll("-", " ")} handler`),
      (name) => !mentions(text, name),
    );
    const declaration = `const ${variable} = ${source.textOf(given)}${end}${lineEnd}${indentAt(text, statement)}`;
    edits.push(insertion(startWithComment(source, statement), declaration));
    target = variable;
  }
  const parameters = source.flow.functionOf(value)?.params ?? [];
  const takesMore =
    parameters.length > HANDLER_PARAMETERS.length || parameters.some(({ type }) => type === "RestElement");
  const isShadowed = HANDLER_PARAMETERS.includes(/^\w*/.exec(target)?.[0] ?? "");
  const list =
    takesMore || isShadowed
      ? `...${numbered("args", (name) => !mentions(target, name))}`
      : HANDLER_PARAMETERS.join(", ");
  const invocation = isOwnMember(value) ? `${target}(${list})` : `${target}.call(this, ${list})`;
  const inner = lineEnd + indent + indentUnit(text, call);
  const body = `${inner}${guard}${end}${inner}return ${invocation}${end}${lineEnd}${indent}`;
  return [...edits, { range: given.range, text: `async (${list}) => {${body}}` }];
}

/** Where `statement` starts, with a comment that has the line above it to itself. */
function startWithComment({ parsed, text }: SourceFile, statement: Node): number {
  const comment = parsed.ast.comments?.find(
    ({ range: [start], loc }) =>
      loc.end.line === statement.loc.start.line - 1 &&
      text.slice(start - loc.start.column, start).trim() === "",
  );
  return (comment ?? statement).range[0];
}

/** `f` for `f.bind(this)`. */
function withoutBinding(expression: Node): Node {
  const node = unwrap(expression);
  const isBinding =
    node.type === "CallExpression" &&
    calleeName(node) === "bind" &&
    node.arguments.map(({ type }) => type).join() === "ThisExpression";
  return (isBinding ? receiverOf(node) : undefined) ?? node;
}

/** As `this.models["user"].update` is: reading it has no effect. */
function isPath(node: Node): boolean {
  if (node.type !== "MemberExpression") return node.type === "Identifier" || node.type === "ThisExpression";
  return isPath(node.object) && (!node.computed || stringValue(node.property) !== undefined);
}

function isOwnMember(node: Node): boolean {
  return node.type === "MemberExpression" && node.object.type === "ThisExpression" && isPath(node);
}

function hasBlock(fn: FunctionNode): fn is Handler {
  return fn.body.type === "BlockStatement";
}

function indentAt(text: string, { range: [start], loc }: Node): string {
  return /^[ \t]*/.exec(text.slice(start - loc.start.column, start))?.[0] ?? "";
}

/** By how much the line of `node` is indented beyond the nearest code around it that is indented less. */
function indentUnit(text: string, node: Node): string {
  const own = indentAt(text, node);
  const outer = closest(node, (ancestor) => indentAt(text, ancestor).length < own.length);
  return outer ? own.slice(indentAt(text, outer).length) : "  ";
}

function insertion(at: number, text: string): Edit {
  return { range: [at, at], text };
}
