// Puts a guard where it refuses one event and nothing else: at the top of a handler that only this event uses, or
// else in a wrapper at the `createSocket`:
//   this.createSocket("wipe", async (data, options) => { GUARD; return this.wipe(data, options); });
import type { TSESTree } from "@typescript-eslint/utils";
import type { SourceFile } from "../checks/source-file";
import { HANDLER_PARAMETERS } from "../conventions/new-code";
import type { Registration } from "../endpoints/events/registrations";
import type { Edit } from "../syntax/edit";
import { lineOf, locOf } from "../syntax/locations";
import { closest, parentOf, type FunctionNode, type Node } from "../syntax/nodes";
import { isOwnMember, isPath, withoutBinding } from "./own-handler";
import { numbered, partFrom, type Obstacle } from "./right-names";
import { lineEndOf, mentions } from "./text";

const TYPESCRIPT_FILE = /\.[cm]?tsx?$/;

/** `guard` gives the statement, without its semicolon, for the quote that the file uses. */
export function guardEdits(
  registration: Registration,
  handler: FunctionNode | undefined,
  guard: (quote: string) => string,
): Edit[] | Obstacle {
  const { source, call } = registration;
  const literal = [call.arguments[0], ...source.outline.strings].find((node) => node?.type === "Literal");
  const statement = guard(literal && source.text[literal.range[0]] === "'" ? "'" : '"');
  const around = closest(call, ({ type }) => type.endsWith("Statement"));
  const end = around?.type === "ExpressionStatement" && !source.textOf(around).endsWith(";") ? "" : ";";
  if (!handler) return wrap(registration, statement, end);

  const [head] = (handler.parent.type === "MethodDefinition" ? handler.parent.key : handler).range;
  const { text } = source;
  const { body } = handler;
  const toAsync = handler.async ? [] : [insertion(head, "async ")];
  if (body.type === "BlockStatement") return [...toAsync, atTopOf(text, body, statement, end)];

  // An arrow function without braces gets them. Its value may stand in parentheses.
  const arrowEnd = text.lastIndexOf("=>", body.range[0]) + "=>".length;
  const value = text.slice(arrowEnd, handler.range[1]).trim();
  if (value.startsWith("/")) return { obstacle: "a comment stands before the handler's value" };
  const guarded = block(text, handler, [statement + end, `return ${value}${end}`]);
  return [...toAsync, { range: [arrowEnd, handler.range[1]], text: ` ${guarded}` }];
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

  const edits: Edit[] = [];
  let target = source.textOf(value);
  // What makes the handler, such as `throttle(this.save)`, must still run once, and not for each request.
  if (!isPath(value) || isReassigned(source, value)) {
    const statement = parentOf(call);
    if (statement?.type !== "ExpressionStatement" || statement.parent.type !== "BlockStatement")
      return { obstacle: "its createSocket is not a statement of its own" };
    const variable = numbered(
      partFrom(`${event.replaceAll("-", " ")} handler`),
      (name) => !mentions(text, name),
    );
    const declaration = `const ${variable} = ${source.textOf(given)}${end}${lineEndOf(text)}${indentAt(text, statement)}`;
    edits.push(insertion(startWithComment(source, statement), declaration));
    target = variable;
  }
  const parameters = source.flow.functionOf(value)?.params ?? [];
  const takesMore =
    parameters.length > HANDLER_PARAMETERS.length || parameters.some(({ type }) => type === "RestElement");
  const isShadowed = HANDLER_PARAMETERS.includes(/^\w*/.exec(target)?.[0] ?? "");
  // TypeScript wants types, and refuses more arguments than the handler takes.
  const type =
    TYPESCRIPT_FILE.test(source.file) && /^[\w$.]+$/.test(target) ? `: Parameters<typeof ${target}>` : "";
  const list =
    takesMore || isShadowed || type
      ? `...${numbered("args", (name) => !mentions(target, name))}`
      : HANDLER_PARAMETERS.join(", ");
  const invocation = isOwnMember(value) ? `${target}(${list})` : `${target}.call(this, ${list})`;
  const body = block(text, given, [guard + end, `return ${invocation}${end}`]);
  return [...edits, { range: given.range, text: `async (${list}${type}) => ${body}` }];
}

/** `statements` in braces, for a function that starts where `node` does. */
function block(text: string, node: Node, statements: string[]): string {
  const newLine = lineEndOf(text) + indentAt(text, node);
  return `{${statements.map((statement) => newLine + indentUnit(text, node) + statement).join("")}${newLine}}`;
}

/** Whether the variable at the start of `path` may hold something else by the time that a request comes. */
function isReassigned(source: SourceFile, path: Node): boolean {
  if (path.type === "MemberExpression") return isReassigned(source, path.object);
  const variable = path.type === "Identifier" ? source.outline.variableOf(path) : undefined;
  return variable?.references.some((use) => use.isWrite && !use.init) ?? false;
}

/** Where `statement` starts, with a comment that has the line above it to itself. */
function startWithComment({ parsed, text }: SourceFile, statement: Node): number {
  const comment = parsed.ast.comments?.find(
    ({ range: [start], loc }) =>
      loc.end.line === lineOf(statement) - 1 && text.slice(start - loc.start.column, start).trim() === "",
  );
  return (comment ?? statement).range[0];
}

function indentAt(text: string, node: Node): string {
  const [start] = node.range;
  return /^[ \t]*/.exec(text.slice(start - locOf(node).start.column, start))?.[0] ?? "";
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
