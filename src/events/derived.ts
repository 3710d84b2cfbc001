import type { Project } from "../project/project";
import { getOrCreate } from "../workspace/collections";
import { hash } from "../workspace/hash";

const digests = new WeakMap<Project["digest"], string>();

/** What `compute` gives, cached until `key`, the checks, the catalogue or a file that it has read changes. */
export function derivedFrom<T>(
  project: Project,
  name: string,
  key: string,
  compute: (project: Project) => T,
): T {
  const digest = getOrCreate(digests, project.digest, () =>
    hash(JSON.stringify([project.digest(), project.sources()])),
  );
  return project.cache.derive(name, `${digest} ${key}`, project.tree, (tree) =>
    // The same project, with all that it has worked out, but read through the tree that notes each file.
    compute(Object.create(project, { tree: { value: tree } }) as Project),
  ).value;
}
