/** The parts of the database that one migration has looked at, and those that it has changed. */
export class Usage {
  readonly reads = new Set<string>();
  readonly writes = new Set<string>();
}

/** A map that notes its use. One entry is the part `<kind> <name>`, and the list of all is the part `<kind>`. */
export class TrackedMap<T> {
  private readonly items = new Map<string, T>();

  constructor(
    private readonly kind: string,
    private readonly owner: { usage: Usage },
  ) {}

  get(name: string): T | undefined {
    this.owner.usage.reads.add(`${this.kind} ${name}`);
    return this.items.get(name);
  }

  names(): string[] {
    this.owner.usage.reads.add(this.kind);
    return [...this.items.keys()];
  }

  /** Without an item, deletes the entry. */
  set(name: string, item: T | undefined): void {
    this.owner.usage.writes.add(`${this.kind} ${name}`).add(this.kind);
    if (item === undefined) this.items.delete(name);
    else this.items.set(name, item);
  }

  /** For a change that learns nothing from the entry, and so does not depend on it. */
  update(name: string, change: (item: T | undefined) => T): void {
    this.set(name, change(this.items.get(name)));
  }
}
