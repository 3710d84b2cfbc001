import type { Cache } from "../workspace/cache";
import { own } from "../workspace/collections";
import type { Content } from "../workspace/tree";
import { flowOf } from "../values/flow";
import type { IsCheckName } from "./inference/definition";
import { summarise } from "./inference/summarise";
import type { FileSummary } from "./inference/summary";
import { unlessUnreadable } from "../syntax/failure";
import { keptTree, parseSource } from "../syntax/parse";

/** By file. One that cannot be read has no summary: linting it reports why. */
type Stored = Record<string, { hash: string; summary?: FileSummary | undefined }>;

/** Gives the summary of one file that holds for the checks that are known by now. */
export type Summariser = (isCheckName: IsCheckName) => FileSummary | undefined;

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

  of(file: string, content: Content): Summariser {
    let entry = this.stored(file, content);
    return (isCheckName) => {
      if (!entry || entry.summary?.passedOver.some(isCheckName))
        entry = { hash: content.hash, summary: summaryOf(file, content, isCheckName) };
      this.used[file] = entry;
      return entry.summary;
    };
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

function summaryOf(file: string, content: Content, isCheckName: IsCheckName): FileSummary | undefined {
  return unlessUnreadable(() => {
    const flow = flowOf(parseSource(file, content));
    // Summarising all of a file costs less than parsing it again when further checks turn up.
    const summary = summarise(flow, keptTree(file, content) ? isCheckName : () => true);
    // Its callees lead back to their nodes, and would keep the whole tree in memory. Those of a copy do not.
    return JSON.parse(JSON.stringify(summary)) as FileSummary;
  });
}
