import type { SourceFile } from "../checks/source-file";
import { findAdminDecisions, type AdminDecision } from "../mistakes/prefer-has-access/admin-decisions";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import { suppressedAmong } from "../project/suppressions";
import { conversionOf, type Conversion } from "../suggestions/conversion";
import { adminsOf, NewRights, rightFor, type NeededRight } from "../suggestions/needed-right";
import type { Obstacle } from "../suggestions/right-names";
import { placeOf } from "../syntax/locations";
import { getOrCreate, groupBy, uniqueBy } from "../workspace/collections";
import type { Place } from "../workspace/place";
import type { Step } from "./draft";
import { sharedRights } from "./shared-rights";

/** An `isAdmin` decision, with its conversion or with what keeps it as it is. */
export interface Candidate {
  place: Place;
  decision: AdminDecision;
  conversion: Conversion | Obstacle;
}

/** All the conversions to one right. */
export interface ConversionStep extends Step {
  right: NeededRight;
  places: Place[];
  warnings: string[];
}

export function candidatesIn(file: ProjectFile, source: SourceFile): Candidate[] {
  const decisions = findAdminDecisions(source).sort((a, b) => a.node.range[0] - b.node.range[0]);
  const suppressed = suppressedAmong(file.project.tree, "prefer-has-access", decisions, ({ node }) =>
    placeOf(file.path, node),
  );
  return decisions.map((decision) => {
    const conversion = conversionOf(file, source, decision);
    // Where decisions share a stored answer, converting one converts all.
    const isSuppressed = suppressed.some(
      (other) =>
        other === decision || ("target" in conversion && other.ask.origin.node === conversion.target),
    );
    return {
      place: placeOf(file.path, decision.node),
      decision,
      conversion: isSuppressed ? { obstacle: "an eslint-disable comment keeps it as it is" } : conversion,
    };
  });
}

/** Gives each of `candidates` that can be converted its right. */
export function conversionSteps(project: Project, candidates: Candidate[]): ConversionStep[] {
  const admins = adminsOf(project);
  const newRights = new NewRights(project);
  const byKey = new Map<string, NeededRight>();
  const sites = candidates.flatMap(({ place, conversion }) => {
    if ("obstacle" in conversion) return [];
    const { key, name, description } = conversion;
    const right = getOrCreate(byKey, key, () => newRights.claim(name, description, admins));
    return { ...conversion, place, right };
  });
  const own = new Map(sites.map(({ right }) => [right.name, right]));
  const shared = sharedRights(project, sites);
  return [...groupBy(sites, ({ right }) => shared.get(right.name) ?? right.name)].map(([name, group]) => {
    const right = own.get(name) ?? rightFor(project, name, admins);
    return {
      edits: uniqueBy(group, ({ target }) => target).map((site) => ({
        file: site.place.file,
        ...site.to(name),
      })),
      right,
      places: group.map(({ place }) => place),
      warnings: warningsOn(project, right),
    };
  });
}

function warningsOn(project: Project, { name, description }: NeededRight): string[] {
  const others = description === undefined ? [] : project.lookup().names.nearest(name);
  if (others.length === 0) return [];
  return [
    `The new right "${name}" has almost the name of ${others.map((other) => `"${other}"`).join(" and ")}. If they mean the same, check the existing one there. If not, rename the new one.`,
  ];
}
