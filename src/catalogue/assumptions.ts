import { CARE_ROLES } from "../conventions/migrations";
import type { Run } from "./run-migration";
import { guideSchema, openSchema } from "./tables/assumed";
import type { Database } from "./tables/database";
import type { Subject } from "./types";
import { primitive } from "./values";

/** What the migrations need, and leave to something else to make. */
export interface Assumptions {
  subjects: Subject[];
  roles: boolean;
  /** The arrays of CARE's guide need them, so they are CARE's. */
  isGuide: boolean;
}

/** @param db is what the migrations have made of an empty database. */
export function assumptionsFor(
  db: Database,
  guideArrays: ReadonlySet<Run["guideArrays"]>,
): Assumptions | undefined {
  const all = (Object.keys(db.names) as Subject[]).filter((subject) => db.names[subject].table);
  const uncreated = all.filter((subject) => !db.everCreated.get(db.names[subject].table));
  const createsNone = uncreated.length === all.length;
  const isGuide = guideArrays.has("bare") || (guideArrays.has("used") && createsNone);
  const subjects = uncreated.filter(
    (subject) => db.missing.get(db.names[subject].table) ?? (isGuide && subject !== "pages"),
  );
  const roles = isGuide && !db.find(db.names.roles.table)?.hasEverHadRows;
  return (isGuide || createsNone) && (subjects.length > 0 || roles)
    ? { subjects, roles, isGuide }
    : undefined;
}

export function assume(db: Database, { subjects, roles, isGuide }: Assumptions): void {
  const { id, name: nameColumn, deleted } = db.names.roles;
  db.isPartial = subjects.length > 0;
  for (const subject of new Set<Subject>(roles ? [...subjects, "roles"] : subjects)) {
    const { table: name } = db.names[subject];
    const table = db.create(name, isGuide ? guideSchema(db.names, subject, name) : openSchema(name));
    const { sequence = { name, next: 1 } } = table.schema.columns.get(id) ?? {};
    for (const role of subject === "roles" && roles ? CARE_ROLES : []) {
      const cells = {
        [id]: primitive(sequence.next++),
        [nameColumn]: primitive(role),
        [deleted]: primitive(false),
      };
      table.add({ cells: new Map(Object.entries(cells)), position: table.nextPosition() });
    }
  }
}
