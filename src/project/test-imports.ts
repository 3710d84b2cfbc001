import { parseSource } from "../syntax/parse";
import { hash } from "../workspace/hash";
import { listTests } from "../workspace/sources";
import type { Tree } from "../workspace/tree";
import type { Project } from "./project";
import { ProjectFile } from "./project-file";
import { unlessUnreadable } from "../syntax/failure";

/**
 * The hashes of the files that tests import rights from. ESLint lints tests, but the index leaves them out,
 * so no other digest changes with a constant that only they use.
 */
export function importedByTests(project: Project): (string | null)[] {
  const { tree, config, cache } = project;
  return listTests(tree, config).flatMap((path) => {
    const content = tree.read(path);
    const text = content?.text;
    if (!content || text === undefined || !project.mentionsRights()(text)) return [];
    const readImports = (watched: Tree): null => {
      unlessUnreadable(() =>
        new ProjectFile(project, path, text, () => parseSource(path, content), watched).references(),
      );
      return null;
    };
    const { inputs } = cache.derive(
      `imports_${hash(path)}`,
      content.hash + project.digest(),
      tree,
      readImports,
    );
    return inputs.map(([, fileHash]) => fileHash);
  });
}
