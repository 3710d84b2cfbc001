import { formatPattern } from "../names/pattern";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import { placeOf } from "../syntax/locations";
import { addTo, uniqueBy } from "../workspace/collections";
import { compareLocations, formatPlace } from "../workspace/place";
import { locationOf, type AuditReport, type ReferenceEntry } from "./types";

const MAX_CODE_LENGTH = 80;

/** Where each right is referenced, gathered file by file. */
export class Usage {
  readonly unknown: AuditReport["unknownReferences"] = [];
  private readonly references = new Map<string, ReferenceEntry[]>();

  constructor(private readonly project: Project) {}

  add(file: ProjectFile): void {
    const { known, unknown } = file.references();
    for (const { pattern, node, checkedAt } of known) {
      const entry: ReferenceEntry = {
        ...locationOf(placeOf(file.path, node)),
        ...(pattern.length > 1 && { pattern: formatPattern(pattern) }),
        checkedAt: uniqueBy(
          checkedAt.map((site) => locationOf(placeOf(file.path, site))),
          formatPlace,
        ),
      };
      for (const name of this.project.lookup().matching(pattern)) {
        addTo(this.references, name, entry);
      }
    }
    for (const node of unknown.toSorted((a, b) => a.range[0] - b.range[0])) {
      const code = file.text
        .slice(...node.range)
        .replace(/\s+/g, " ")
        .slice(0, MAX_CODE_LENGTH);
      this.unknown.push({ ...locationOf(placeOf(file.path, node)), code });
    }
  }

  referencesTo(right: string): ReferenceEntry[] {
    return (this.references.get(right) ?? []).toSorted(compareLocations);
  }
}
