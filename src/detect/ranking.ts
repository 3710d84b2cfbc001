import type { SurveyedTable } from "../catalogue/survey";
import type { Project } from "../project/project";
import { Calls } from "./calls";
import { CheckSearch, type Found } from "./checks";
import { holdsIdentifiers, nameColumns } from "./columns";
import { rightLikeness, roleLikeness, type Layout } from "./layouts";
import { valuesIn } from "./links";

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
    this.texts = project.sources().map((file) => project.tree.read(file)?.text ?? "");
    for (const text of this.texts) {
      for (const line of text.split("\n")) {
        const pieces = line.split(/["'`]/).slice(1, -1);
        for (const piece of pieces) this.strings.add(piece);
        if (/role|group/i.test(line)) for (const piece of pieces) this.roleStrings.add(piece);
      }
    }
  }

  /** Those of `layouts` for which the names or the source speak, best first. */
  of(layouts: Layout[]): RankedLayout[] {
    return layouts.flatMap((layout) => this.rank(layout) ?? []).sort((a, b) => b.score - a.score);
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
    const rightNames = this.rightNamesOf(right.parent, roles);
    const checked = Math.min(rightNames[0]?.checked ?? 0, CONVINCING_NAMES);
    const isPlausible = likeness[0] + likeness[1] + checked >= 3 || checked > 1;
    const guesses = [role, right].filter(
      ({ evidence }) => evidence === "values" || evidence === "none",
    ).length;
    const isFilled = grants.rows.length > 0;
    // Values fit by chance, so a join that they alone show needs a telling name to beat one that is empty.
    const isTelling = roleLikeness(grants) + rightLikeness(grants) > 0;
    const score =
      2 * (likeness[0] + likeness[1] + checked) + Number(isFilled) - guesses * (isTelling ? 0.25 : 1.25);
    return isPlausible ? { ...layout, rightNames, roleNames, score } : undefined;
  }

  private rightNamesOf(rights: SurveyedTable, roles: string[]): NameColumn[] {
    const isForPrograms = ({ column }: NameColumn): number => Number(holdsIdentifiers(rights, column));
    return nameColumns(rights)
      .map((column): NameColumn => {
        const found = new CheckSearch(this.calls, valuesIn(rights, column), roles).all();
        const checked = new Set(found.flatMap(({ check }) => (check.objection ? [] : check.names))).size;
        return { column, found, checked, spelt: countIn(this.strings, rights, column) };
      })
      .sort((a, b) => b.checked - a.checked || b.spelt - a.spelt || isForPrograms(b) - isForPrograms(a));
  }
}

function countIn(strings: Set<string>, table: SurveyedTable, column: string): number {
  return valuesIn(table, column).filter((value) => strings.has(value)).length;
}
