import { locOf } from "../../src/syntax/locations";

/** No analysis reads these. */
const UNUSED = /^(parent|tokens|comments|errors|namespace|variables|endTag|selfClosing|start|end|loc)$/;

/** What the analysis can see of a syntax tree, as plain data. */
export function comparable(root, program = root) {
  if (Array.isArray(root))
    return root.filter((node) => node?.type !== "VText").map((node) => comparable(node, program));
  if (typeof root !== "object" || root === null || root instanceof RegExp) return root;
  // Only espree counts the backticks as part of the text between them.
  if (root.type === "TemplateElement") return root.value;
  const { range, references, templateBody, ...fields } = root;
  const data = Object.fromEntries(
    Object.entries(fields)
      .filter(([key, value]) => !UNUSED.test(key) && value !== false && value !== null)
      .filter(([key]) => key !== "name" || root.type !== "VElement")
      .map(([key, value]) => [key, comparable(value, program)]),
  );
  if (templateBody) data.templateBody = comparable(templateBody, templateBody.parent);
  if (references)
    data.references = references.map(({ id, variable }) => `${id.range} ${variable?.id.range}`).sort();
  if (range && !/^(Program|VForExpression|VSlotScopeExpression)$/.test(root.type)) {
    const { start, end } = locOf(root, program);
    data.place = [...range, start.line, start.column, end.line, end.column];
  }
  return data;
}
