import { templateProblem } from "../syntax/template";
import { Project } from "./project";
import { asUnreadable, savedFile, type ProjectFile } from "./project-file";

/** The rights that some code depends on, gathered file by file. */
export class UsedRights {
  readonly names: Set<string>;

  constructor(private readonly project: Project) {
    this.names = new Set(project.lookup().catalogue.pages.map(({ path }) => project.pageRight(path)));
  }

  add(file: ProjectFile): void {
    const lookup = this.project.lookup();
    try {
      for (const { pattern } of file.references().known)
        for (const name of lookup.matching(pattern)) this.names.add(name);
      const source = file.source();
      if (!source || !templateProblem(source.parsed)) return;
    } catch (error) {
      asUnreadable(error);
    }
    // What was not read may check each right that it names.
    for (const { name } of lookup.catalogue.rights) if (file.text.includes(name)) this.names.add(name);
  }
}

/** For a caller that does not read every file anyway. */
export function usedRights(project: Project): string[] {
  const { config, cache } = project;
  const key = JSON.stringify([config, project.migrations(), project.sources()]);
  return cache.derive("used", key, project.tree, (tree) => {
    const watched = new Project(tree, config, cache);
    const used = new UsedRights(watched);
    for (const path of project.sources()) used.add(savedFile(watched, path));
    return [...used.names];
  }).value;
}
