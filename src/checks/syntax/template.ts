import { stringValue, type Node, type TemplateNode } from "./nodes";
import { Unreadable, type Parsed } from "./outline";

type Template = TemplateNode & {
  type: "VElement";
  errors?: { code?: string; message: string; lineNumber: number; column: number }[];
};

export function templateOf(ast: Parsed["ast"]): Template | undefined {
  return (ast as { templateBody?: Template }).templateBody;
}

/** Why the template of a `.vue` file, or a part of it, was not read. */
export function templateProblem(ast: Parsed["ast"]): Unreadable | undefined {
  const template = templateOf(ast);
  if (!template) return undefined;
  const attribute = (name: string): Node | undefined =>
    template.startTag.attributes.find(
      (candidate) => candidate.type === "VAttribute" && candidate.key.name === name,
    );
  const { line, column } = template.loc.start;
  const lang = attribute("lang");
  const language = lang?.type === "VAttribute" ? stringValue(lang.value) : undefined;
  if (language && language !== "html")
    return new Unreadable(`its template is written in ${language}, and only HTML is read`, line, column + 1);
  if (attribute("src")) return new Unreadable("its template is in another file", line, column + 1);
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
