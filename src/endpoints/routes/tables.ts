// Unrolls a loop over a table that is written out. In
// `[{ path: "/notes", router: notes }].forEach(({ path, router }) => app.use(path, router))`,
// the call is read as `app.use("/notes", notes)`.
import {
  calleeName,
  closest,
  isFunction,
  keyName,
  receiverOf,
  type Call,
  type Node,
} from "../../syntax/nodes";
import { ANY } from "../../values/origin";
import type { SourceFile } from "../../checks/source-file";

interface Loop {
  list: Node | undefined;
  /** The name or pattern that takes each row. */
  row: Node | undefined;
}

/** The arguments of `call`, once for each row of the table that a loop around it goes through. */
export function argumentListsOf(source: SourceFile, call: Call): Node[][] {
  const { list, row } = loopAround(call) ?? {};
  const rows = list ? source.flow.origins(list, [ANY]) : [];
  const isWritten = rows.every(
    ({ node, path }) => path.length === 0 && /^(Object|Array)Expression$/.test(node.type),
  );
  if (!row || rows.length === 0 || !isWritten) return [call.arguments];
  return rows.map(({ node }) =>
    call.arguments.map((argument) => cellOf(node, columnOf(row, argument)) ?? argument),
  );
}

export function loopAround(node: Node): Loop | undefined {
  const found = closest(node, (ancestor) => loopAt(ancestor) !== undefined);
  return found && loopAt(found);
}

function loopAt(node: Node): Loop | undefined {
  if (node.type === "ForOfStatement" && node.left.type === "VariableDeclaration")
    return { list: node.right, row: node.left.declarations[0].id };
  if (/^For\w*Statement$/.test(node.type)) return { list: undefined, row: undefined };
  if (!isFunction(node) || node.parent.type !== "CallExpression") return undefined;
  const isLoop = /^(forEach|each|map)$/.test(calleeName(node.parent) ?? "");
  return isLoop ? { list: receiverOf(node.parent), row: node.params[0] } : undefined;
}

/** The key or index of the row that `argument` reads. */
function columnOf(row: Node, argument: Node): string | undefined {
  const isNamed = (node: Node | null, other: Node): boolean =>
    node?.type === "Identifier" && other.type === "Identifier" && node.name === other.name;
  if (argument.type === "MemberExpression")
    return isNamed(row, argument.object) ? keyName(argument) : undefined;
  if (row.type === "ArrayPattern")
    return String(row.elements.findIndex((element) => isNamed(element, argument)));
  const properties = row.type === "ObjectPattern" ? row.properties : [];
  const property = properties.find((entry) => entry.type === "Property" && isNamed(entry.value, argument));
  return property && keyName(property);
}

function cellOf(row: Node, column: string | undefined): Node | undefined {
  if (row.type === "ArrayExpression") return row.elements[Number(column)] ?? undefined;
  const properties = row.type === "ObjectExpression" && column !== undefined ? row.properties : [];
  const cell = properties.find((entry) => keyName(entry) === column);
  return cell?.type === "Property" ? cell.value : undefined;
}
