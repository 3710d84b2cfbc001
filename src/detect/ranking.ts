import type { SurveyedTable } from "../catalogue/survey";
import { ABOUT_ROLES } from "../conventions/table-names";
import { columnsIn } from "../names/columns";
import type { Project } from "../project/project";
import { textIn } from "../workspace/tree";
import { Calls } from "./calls";
import { CheckSearch, type Found } from "./checks";
import {
  columnPairs,
  distinctShare,
  holdsIdentifiers,
  joinedName,
  LEAST_DISTINCT_SHARE,
  nameColumns,
} from "./columns";
import { rightLikeness, roleLikeness, type Layout } from "./layouts";
import { valuesIn, type Link } from "./links";

/** A column that could hold the names of the rights, with what the source makes of its values. */
interface NameColumn {
  column: string;
  found: Found[];
  /** How many of its values reach a check. */
  checked: number;
  /** How many of its values the source spells. */
  spelt: number;
}

/** A layout, with the columns that could name its rights and its roles, the likeliest first. */
export interface RankedLayout extends Layout {
  rightNames: NameColumn[];
  roleNames: { column: string; spelt: number }[];
  score: number;
}

/** Beyond this many checked names, more say nothing new about a table. */
const CONVINCING_NAMES = 3;
/** What may stand between the parts of a name, the most usual first. */
const SEPARATORS = [":", ".", "_", "-", "/", " "];

/** Weighs layouts by the names of their tables and by what the source does with their rows. */
export class Ranking {
  readonly calls: Calls;
  /** Those of the source files. */
  readonly texts: string[];
  private readonly strings = new Set<string>();
  /** Those on a line that speaks of roles, since "user" and "admin" mean many things. */
  private readonly roleStrings = new Set<string>();

  constructor(project: Project) {
    this.calls = new Calls(project);
    this.texts = project.sources().map((file) => textIn(project.tree, file));
    for (const text of this.texts) {
      for (const line of text.split("\n")) {
        const pieces = line.split(/["'`]/).slice(1, -1);
        for (const piece of pieces) this.strings.add(piece);
        if (ABOUT_ROLES.test(line)) for (const piece of pieces) this.roleStrings.add(piece);
      }
    }
  }

  /** Those of `layouts` for which the names or the source speak, best first. */
  of(layouts: Layout[]): RankedLayout[] {
    const ranked = layouts.flatMap((layout) => this.rank(layout) ?? []).sort((a, b) => b.score - a.score);
    // Where a table declares the rights that are checked, the names in another table are no rival.
    const declared = ranked.filter(({ right }) => right.evidence !== "none");
    return declared.some(({ rightNames }) => rightNames[0]?.checked) ? declared : ranked;
  }

  private rank(layout: Layout): RankedLayout | undefined {
    const { grants, role, right } = layout;
    const likeness = [roleLikeness(role.parent), rightLikeness(right.parent)] as const;
    // Each tenant may have its own role of the same name.
    const distinct = nameColumns(role.parent);
    const roleNames = (distinct.length > 0 ? distinct : nameColumns(role.parent, 0))
      .map((column) => ({ column, spelt: countIn(this.roleStrings, role.parent, column) }))
      .sort((a, b) => b.spelt - a.spelt);
    const roles = roleNames.flatMap(({ column }) => valuesIn(role.parent, column));
    const rightNames = this.rightNamesOf(right, roles);
    const checked = Math.min(rightNames[0]?.checked ?? 0, CONVINCING_NAMES);
    // Nothing but a check shows that the texts in the grants are rights.
    const isPlausible =
      right.evidence === "none" ? checked > 0 : likeness[0] + likeness[1] + checked >= 3 || checked > 1;
    const guesses = [role, right].filter(
      ({ evidence }) => evidence === "values" || evidence === "none",
    ).length;
    const isFilled = grants.rows.length > 0;
    // Values fit by chance, so a join that they alone show needs a telling name to beat one that is empty.
    const isTelling = roleLikeness(grants) + rightLikeness(grants) > 0;
    const score =
      2 * (likeness[0] + likeness[1] + checked) + Number(isFilled) - guesses * (isTelling ? 0.25 : 1.25);
    const column = right.evidence === "none" ? (rightNames[0]?.column ?? "") : right.column;
    return isPlausible ? { ...layout, right: { ...right, column }, rightNames, roleNames, score } : undefined;
  }

  private rightNamesOf({ parent: rights, evidence }: Link, roles: string[]): NameColumn[] {
    // Grants that spell their right out repeat it for each role.
    const leastShare = evidence === "none" ? 0 : LEAST_DISTINCT_SHARE;
    const describe = (column: string): NameColumn => {
      const found = new CheckSearch(this.calls, valuesIn(rights, column), roles).all();
      const checked = new Set(found.flatMap(({ check }) => (check.objection ? [] : check.names))).size;
      return { column, found, checked, spelt: countIn(this.strings, rights, column) };
    };
    const joined = columnPairs(rights)
      .map((pair) => this.joiningOf(rights, pair))
      .filter((column) => distinctShare(rights, column) >= leastShare)
      .map(describe);
    // The check of `permit("hive", "split")` gets the values of `action` too, but they are only a part of the name.
    const isPart = ({ column, checked }: NameColumn): boolean =>
      joined.some(
        (whole) =>
          columnsIn(whole.column).includes(column) &&
          (whole.checked > 0 || (checked === 0 && distinctShare(rights, column) < 1)),
      );
    const single = nameColumns(rights, leastShare).map(describe);
    const isForPrograms = ({ column }: NameColumn): number => Number(holdsIdentifiers(rights, column));
    return [...single.filter((name) => !isPart(name)), ...joined].sort(
      (a, b) => b.checked - a.checked || b.spelt - a.spelt || isForPrograms(b) - isForPrograms(a),
    );
  }

  /** The two columns, joined as the source most often spells them. */
  private joiningOf(rights: SurveyedTable, pair: string[]): string {
    const spelt = (column: string): number => countIn(this.strings, rights, column);
    return [pair, pair.toReversed()]
      .flatMap((columns) => SEPARATORS.map((separator) => joinedName(columns, separator)))
      .reduce((best, column) => (spelt(column) > spelt(best) ? column : best));
  }
}

function countIn(strings: Set<string>, table: SurveyedTable, column: string): number {
  return valuesIn(table, column).filter((value) => strings.has(value)).length;
}
