import { NameIndex } from "../names/name-index";
import type { Pattern } from "../names/pattern";
import { areaOf } from "../names/schema";
import { getOrCreate, groupBy, once } from "../workspace/collections";
import type { Place } from "../workspace/place";
import type { Catalogue, Gap, Grant, Page, Problem, Retired, Right, Subject } from "./types";

/** The part of a catalogue that can be reported in one file. */
interface Share {
  rights: Right[];
  spellings: { name: string; place: Place }[];
  pages: Page[];
  problems: Problem[];
  gaps: Gap[];
}

/** Answers questions about a catalogue without searching it. */
export class Lookup {
  readonly roles: string[];
  /** The first two parts of each declared name. */
  readonly areas: ReadonlySet<string>;
  readonly names: NameIndex;
  /** The migrations and every file that they read. */
  readonly files: ReadonlySet<string>;
  private readonly rights: Map<string, Right>;
  private readonly grants: Map<string, Grant[]>;
  private readonly retirements: Map<string, Retired>;

  constructor(readonly catalogue: Catalogue) {
    this.roles = catalogue.roles.map(({ name }) => name);
    this.rights = new Map(catalogue.rights.map((right) => [right.name, right]));
    this.grants = groupBy(catalogue.grants, ({ right }) => right);
    this.retirements = new Map(catalogue.retired.map((retired) => [retired.name, retired]));
    this.areas = new Set([...this.rights.keys()].map(areaOf));
    this.names = new NameIndex(this.rights.keys());
    this.files = new Set(catalogue.migrations.flatMap(({ file, uses }) => [file, ...uses]));
  }

  private readonly shares = once(() => sharesOf(this.catalogue));

  in(file: string): Share {
    return this.shares().get(file) ?? emptyShare();
  }

  get isComplete(): boolean {
    return this.catalogue.gaps.length === 0;
  }

  /**
   * The gaps that can affect `subject`, or only its entry `name`. Without any, that part is as certain as in a
   * complete catalogue. A page goes by its path, and a grant by its right.
   */
  gapsAffecting(subject: Subject, name?: string): Gap[] {
    return this.catalogue.gaps.filter(({ scope }) => {
      const names = scope ? scope[subject] : "all";
      return names !== undefined && (names === "all" || name === undefined || names.includes(name));
    });
  }

  /** Whether no gap can affect `subject`, or its entry `name`. */
  isCertain(subject: Subject, name?: string): boolean {
    return this.gapsAffecting(subject, name).length === 0;
  }

  right(name: string): Right | undefined {
    return this.rights.get(name);
  }

  retired(name: string): Retired | undefined {
    return this.retirements.get(name);
  }

  grantsOf(right: string): Grant[] {
    return this.grants.get(right) ?? [];
  }

  /** The roles with an explicit grant. */
  holdersOf(right: string): string[] {
    return this.grantsOf(right)
      .map(({ role }) => role)
      .sort();
  }

  matching(pattern: Pattern): string[] {
    return pattern.length > 1
      ? this.names.matching(pattern)
      : pattern.filter((name) => this.rights.has(name));
  }
}

function emptyShare(): Share {
  return { rights: [], spellings: [], pages: [], problems: [], gaps: [] };
}

function sharesOf({ rights, pages, problems, gaps }: Catalogue): Map<string, Share> {
  const shares = new Map<string, Share>();
  const at = ({ file }: Place): Share => getOrCreate(shares, file, emptyShare);
  for (const right of rights) {
    at(right.anchor).rights.push(right);
    for (const place of right.spellings) at(place).spellings.push({ name: right.name, place });
  }
  for (const page of pages) at(page.anchor).pages.push(page);
  for (const problem of problems) at(problem.place).problems.push(problem);
  for (const gap of gaps) at(gap.place).gaps.push(gap);
  return shares;
}
