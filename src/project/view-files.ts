import { FOREIGN_FOLDER, FRONTEND_FOLDERS, VIEW_FILE } from "../conventions/rights-in-use";
import { hasCareTables } from "../workspace/config";
import { attempt } from "../workspace/errors";
import { ignoredByConfig, isSourceFile } from "../workspace/sources";
import type { Tree } from "../workspace/tree";
import { filesBelow } from "../workspace/walk";
import type { Project } from "./project";

/**
 * The files that may check a right and are only searched as text: views, schemas, and a frontend beside the root.
 * A cached result about unused rights holds while this list does.
 */
export function viewFiles({ tree, config }: Project): string[] {
  if (hasCareTables(config)) return [];
  const isTop = tree.entries(".")?.some(({ name }) => name === ".git");
  const frontends = (isTop ? [] : FRONTEND_FOLDERS)
    .map((name) => `../${name}`)
    .filter((folder) => tree.read(`${folder}/package.json`) && tree.realPath(folder) !== ".");
  const isIgnored = ignoredByConfig(config);
  return [
    ...ownFiles(tree).filter((file) => VIEW_FILE.test(file) && !isIgnored(file)),
    ...frontends
      .flatMap((folder) => filesBelow(tree, folder, FOREIGN_FOLDER))
      .filter((file) => VIEW_FILE.test(file) || isSourceFile(file)),
  ];
}

/** Git's list, where there is one, spares a walk through uploads and database volumes. */
function ownFiles(tree: Tree): string[] {
  const listed = attempt(() => tree.gitFiles?.("."));
  const isOwn = (file: string): boolean =>
    !file
      .split("/")
      .slice(0, -1)
      .some((name) => FOREIGN_FOLDER.test(name));
  return Array.isArray(listed) ? listed.filter(isOwn) : filesBelow(tree, ".", FOREIGN_FOLDER);
}
