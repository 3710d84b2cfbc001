import type { TSESTree } from "@typescript-eslint/utils";
import { LIMITS } from "../workspace/limits";
import { locOf } from "./locations";
import { stringValue, type Node, type TemplateNode } from "./nodes";
import { Unreadable, type Parsed } from "./outline";

type Template = TemplateNode & {
  type: "VElement";
  errors?: { code?: string; message: string; lineNumber: number; column: number }[];
};

export function templateOf(ast: Parsed["ast"]): Template | undefined {
  return (ast as { templateBody?: Template }).templateBody;
}

/** Whether a `.vue` file with a template has a `<script setup>`. */
export function isScriptSetup(ast: Parsed["ast"]): boolean {
  const blocks = (templateOf(ast)?.parent as Fragment | undefined)?.children ?? [];
  return blocks.some((block) => isBlock(block, "script") && attributeNamed(block, "setup"));
}

function isBlock(node: Node, name: string): node is Template {
  return node.type === "VElement" && node.rawName === name;
}

function attributeNamed({ startTag }: Template, name: string): Node | undefined {
  return startTag.attributes.find(
    (attribute) => attribute.type === "VAttribute" && attribute.key.name === name,
  );
}

const TAG = /<script\b[^]*?(?:<\/script|$)|<(?!(?:br|hr|img|input|col|source)\b)\/?[a-z]|\/>/gi;

/** The Vue parser's time grows with the square of the depth, so a rough count goes first. Throws `Unreadable`. */
export function checkTagDepth(text: string): void {
  let depth = 0;
  for (const [tag] of text.matchAll(TAG)) {
    depth = Math.max(0, depth + (tag.includes("/") ? -1 : 1));
    if (depth > LIMITS.syntaxDepth) throw new Unreadable("it is nested too deeply");
  }
}

/** The top level of a `.vue` file. */
export interface Fragment {
  comments: TSESTree.Comment[];
  children: Node[];
}

export function fragmentOf({ services }: Parsed): Fragment | undefined {
  return (
    (services as { getDocumentFragment?(): Fragment | null } | undefined)?.getDocumentFragment?.() ??
    undefined
  );
}

/** Why the template of a `.vue` file, or a part of it, was not read. */
export function templateProblem(parsed: Parsed): Unreadable | undefined {
  const element = fragmentOf(parsed)?.children.find((child) => isBlock(child, "template"));
  if (!element) return undefined;
  const { line, column } = locOf(element).start;
  if (attributeNamed(element, "src"))
    return new Unreadable("its template is in another file", line, column + 1);
  const template = templateOf(parsed.ast);
  if (!template) {
    const lang = attributeNamed(element, "lang");
    const language =
      (lang?.type === "VAttribute" ? stringValue(lang.value) : undefined) ?? "another language";
    return new Unreadable(`its template is written in ${language}, and only HTML is read`, line, column + 1);
  }
  // Errors with a code are slips in the HTML, which the parser recovers from. The others lose an expression.
  const error = template.errors?.find(({ code }) => code === undefined || code.startsWith("eof-"));
  return (
    error &&
    new Unreadable(
      `its template has a syntax error: ${error.message.replace(/\.$/, "")}`,
      error.lineNumber,
      error.column + 1,
    )
  );
}
