import {
  ABOUT_RIGHTS,
  FORBIDS,
  REQUEST_ADDRESS,
  REQUEST_COLUMN,
  REQUEST_NAME,
  SEARCH_METHOD,
} from "../conventions/rights-in-use";
import {
  calleeName,
  closestOfType,
  contains,
  nodesIn,
  placeOf,
  receiverOf,
  type Node,
} from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { Modules } from "../values/modules";
import { own } from "../workspace/collections";
import { pointAt, type Place } from "../workspace/place";
import type { Project } from "./project";

// Some guards name no right: they look one up by the request, as in `Permission.count({ where: { path: req.path } })`.
// This only withholds the claim that a right is unused, so it goes by the words in the code.

/** Where the app seems to look a right up by the request's URL or resolver. */
export function lookupByRequest(project: Project): Place | undefined {
  const { catalogue } = project.lookup();
  const { rights, grants } = project.config.tables;
  const columns = own(catalogue.createdTables, rights.table || grants.table) ?? [];
  const holdsAddresses =
    columns.some((column) => REQUEST_COLUMN.test(column)) ||
    catalogue.rights.some(({ name }) => REQUEST_NAME.test(name));
  const modules = new Modules(project.tree, project.config.aliases);
  for (const file of project.sources()) {
    const text = project.tree.read(file)?.text ?? "";
    const at = text.search(REQUEST_ADDRESS);
    if (at < 0) continue;
    if (holdsAddresses && (ABOUT_RIGHTS.test(text) || FORBIDS.test(text)))
      return pointAt(file, text.slice(0, at).split(/\r\n?|\n/).length);
    const outline = ABOUT_RIGHTS.test(text) ? modules.open(file)?.flow.outline : undefined;
    const search = outline && searchByAddress(outline, text);
    if (search) return placeOf(file, search);
  }
  return undefined;
}

/** A search among rights for something that comes from the request's address. */
function searchByAddress(outline: Outline, text: string): Node | undefined {
  const comesFrom = (node: Node | undefined, words: RegExp): boolean =>
    !!node && withDeclarations(node, outline).some(({ range }) => words.test(text.slice(...range)));
  return (
    outline.calls.find(
      (call) =>
        SEARCH_METHOD.test(calleeName(call) ?? "") &&
        comesFrom(receiverOf(call), ABOUT_RIGHTS) &&
        call.arguments.some((argument) => comesFrom(argument, REQUEST_ADDRESS)),
    ) ??
    outline.members
      .get(undefined)
      ?.find(
        ({ object, property }) => comesFrom(object, ABOUT_RIGHTS) && comesFrom(property, REQUEST_ADDRESS),
      )
  );
}

/** `node`, and what gives a value to each variable in it, and so on. */
function withDeclarations(node: Node, outline: Outline): Node[] {
  const found = new Set([node]);
  for (const part of found) {
    for (const use of nodesIn(part)) {
      const [name] = (use.type === "Identifier" && outline.variableOf(use)?.identifiers) || [];
      const declarator = name && closestOfType(name, "VariableDeclarator");
      if (declarator && contains(declarator.id, name)) found.add(declarator);
    }
  }
  return [...found];
}
