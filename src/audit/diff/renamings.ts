import { posix } from "node:path";
import type { Project } from "../../project/project";

export interface Renaming {
  from: string;
  to: string;
}

/** What Sequelize knows a migration by. */
export function nameOf(file: string): string {
  return posix.basename(file);
}

/** Those of `files` whose names are not among the migrations of `project`. */
export function newTo(project: Project, files: string[]): string[] {
  const names = new Set(project.migrations().map(nameOf));
  return files.filter((file) => !names.has(nameOf(file)));
}

/** Pairs each migration that is gone with a new one that has its text, or else its number, or else its title. */
export function renamings(base: Project, head: Project): Renaming[] {
  const [gone, added] = [new Set(newTo(head, base.migrations())), new Set(newTo(base, head.migrations()))];
  const keys: ((file: string, project: Project) => string | undefined)[] = [
    (file, { tree }) => tree.read(file)?.text?.replace(/\s+/g, ""),
    (file) => /^\d+/.exec(nameOf(file))?.[0],
    (file) => /^\d+(\D.*)\.\w+$/.exec(nameOf(file))?.[1],
  ];
  return keys.flatMap((keyOf) =>
    [...gone].flatMap((from) => {
      const key = keyOf(from, base);
      const to = key === undefined ? undefined : [...added].find((file) => keyOf(file, head) === key);
      return to !== undefined && gone.delete(from) && added.delete(to) ? [{ from, to }] : [];
    }),
  );
}
