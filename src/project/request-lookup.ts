import {
  ABOUT_RIGHTS,
  REQUEST_ADDRESS,
  REQUEST_COLUMN,
  REQUEST_NAME,
  RIGHTS_SEARCH,
} from "../conventions/rights-in-use";
import { own } from "../workspace/collections";
import { pointAt, type Place } from "../workspace/place";
import type { Project } from "./project";

// Some guards name no right: they look one up by the request, as in `Permission.count({ where: { path: req.path } })`.
// This only withholds the claim that a right is unused, so a search of the text is enough.

/** Where the app seems to look a right up by the request's URL or resolver. */
export function lookupByRequest(project: Project): Place | undefined {
  const { catalogue } = project.lookup();
  const columns = own(catalogue.createdTables, project.config.tables.rights.table) ?? [];
  const holdsAddresses =
    columns.some((column) => REQUEST_COLUMN.test(column)) ||
    catalogue.rights.some(({ name }) => REQUEST_NAME.test(name));
  for (const file of project.sources()) {
    const text = project.tree.read(file)?.text ?? "";
    if (!REQUEST_ADDRESS.test(text) || !ABOUT_RIGHTS.test(text)) continue;
    const index = text
      .split(/\r\n?|\n/)
      .findIndex((line) => REQUEST_ADDRESS.test(line) && (holdsAddresses || RIGHTS_SEARCH.test(line)));
    if (index >= 0) return pointAt(file, index + 1);
  }
  return undefined;
}
