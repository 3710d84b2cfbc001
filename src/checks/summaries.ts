import type { Cache } from "../workspace/cache";
import { own } from "../workspace/collections";
import { isStackOverflow } from "../workspace/errors";
import type { Content } from "../workspace/tree";
import { flowOf } from "./flow/flow";
import { summarise } from "./inference/summarise";
import type { FileSummary } from "./inference/summary";
import { Unreadable } from "./syntax/outline";
import { parseSource } from "./syntax/parse";

/** By file. One that cannot be read has no summary: linting it reports why. */
type Stored = Record<string, { hash: string; summary?: FileSummary | undefined }>;

const ENTRY = "summaries";

/** The summaries of saved files. They outlast a run, so that a change to one file has only that one parsed. */
export class Summaries {
  private readonly used: Stored = {};

  constructor(private readonly cache: Cache) {}

  get isEmpty(): boolean {
    return this.cache.get(ENTRY, "") === undefined;
  }

  /** The summary, if it is at hand without parsing. */
  known(file: string, content: Content): FileSummary | undefined {
    return this.stored(file, content)?.summary;
  }

  of(file: string, content: Content): FileSummary | undefined {
    this.used[file] = this.stored(file, content) ?? { hash: content.hash, summary: summaryOf(file, content) };
    return this.used[file].summary;
  }

  /** Keeps the summaries that were asked for, and drops all others. */
  save(): void {
    this.cache.set(ENTRY, "", this.used);
  }

  private stored(file: string, { hash }: Content): Stored[string] | undefined {
    const entry = own((this.cache.get(ENTRY, "") ?? {}) as Stored, file);
    return entry?.hash === hash ? entry : undefined;
  }
}

function summaryOf(file: string, content: Content): FileSummary | undefined {
  try {
    return summarise(flowOf(parseSource(file, content)));
  } catch (error) {
    if (error instanceof Unreadable || isStackOverflow(error)) return undefined;
    throw error;
  }
}
