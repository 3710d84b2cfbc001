import { wordsAfter } from "../syntax/mentions";
import { nameOf, unwrap } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { groupBy } from "../workspace/collections";
import { moduleName } from "./by-name";
import { toOwner } from "./callees";

/** A class and the one that it extends, as owners. A class without a name goes by that of its file. Plain JSON. */
export interface Subclass {
  owner?: string | undefined;
  parent: string;
}

export function subclassesIn({ classes }: Outline): Subclass[] {
  return classes.flatMap(({ id, superClass }) => {
    const extended = superClass && unwrap(superClass);
    const parent = nameOf(extended);
    return parent ? { owner: id ? toOwner(id.name) : undefined, parent: toOwner(parent) } : [];
  });
}

/** Whether a text may hold a class that extends one of `owners`. */
export function mayExtend(text: string, owners: ReadonlySet<string>): boolean {
  return wordsAfter("extends", text).some((word) => owners.has(toOwner(word)));
}

/** For each class, all that are above it. */
export function ancestorsOf(files: [file: string, subclasses: Subclass[]][]): Map<string, string[]> {
  const all = files.flatMap(([file, subclasses]) =>
    subclasses.map(({ owner = toOwner(moduleName(file)), parent }) => ({ owner, parent })),
  );
  const parents = groupBy(all, ({ owner }) => owner);
  return new Map(
    [...parents].map(([owner, direct]) => {
      const above = new Set(direct.map(({ parent }) => parent));
      for (const next of above) for (const { parent } of parents.get(next) ?? []) above.add(parent);
      return [owner, [...above]];
    }),
  );
}
