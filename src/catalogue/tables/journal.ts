import type { TrackedMap } from "./tracked-map";

/** Takes back one change. Calling it again does nothing. */
export type Undo = () => void;

/** The changes of the running migration, so that a statement, a transaction or all of it can be taken back. */
export class Journal {
  readonly undos: Undo[] = [];

  record(undo: Undo): void {
    let isPending = true;
    this.undos.push(() => {
      if (isPending) undo();
      isPending = false;
    });
  }

  assign<T, K extends keyof T>(target: T, key: K, value: T[K]): void {
    const before = target[key];
    target[key] = value;
    this.record(() => (target[key] = before));
  }

  add<T>(set: Set<T>, item: T): void {
    set.add(item);
    this.record(() => set.delete(item));
  }

  set<T>(map: TrackedMap<T>, name: string, item: T | undefined): void {
    const before = map.get(name);
    map.set(name, item);
    this.record(() => {
      map.set(name, before);
    });
  }

  undoSince(mark: number): void {
    undoAll(this.undos.splice(mark));
  }
}

export function undoAll(undos: Undo[]): void {
  for (const undo of undos.toReversed()) undo();
}
