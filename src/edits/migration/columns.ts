import type { SurveyedTable } from "../../catalogue/survey";
import { TIMESTAMP_COLUMN } from "../../conventions/new-code";
import type { Project } from "../../project/project";
import { once, own, uniqueBy } from "../../workspace/collections";

/** One after the highest, or a random one. */
type NewId = "next" | "uuid";

/** What the rows of a migration need beside their names. */
export interface Columns {
  /** The columns of each table that take the present time. */
  stamps: Record<"rights" | "grants", string[]>;
  hasDescription: boolean;
  /** For the tables where the database would give a new row no id, or a taken one. */
  ids: Partial<Record<"rights" | "grants", NewId | undefined>>;
  /** The columns that refer to a right by its name, and so move with a renaming. */
  referrers: { table: string; column: string }[];
}

const UUID = /^[\da-f]{8}-[\da-f-]{27}$/i;

/** The columns of a table. Of one that no migration creates, those that are written to. */
function columnsOf(project: Project, table: string, surveyed: () => SurveyedTable[]): string[] | undefined {
  const created = own(project.lookup().catalogue.createdTables, table);
  // The guide's bare arrays write to no table that a survey would see.
  return (
    created ??
    surveyed()
      .find(({ name }) => name === table)
      ?.columns.map(({ name }) => name)
  );
}

function surveyOf(project: Project): () => SurveyedTable[] {
  return once(() => {
    const { survey } = require("../../catalogue/survey") as typeof import("../../catalogue/survey");
    return survey(project.tree, project.migrations(), project.config).tables;
  });
}

export function hasDescriptions(project: Project, surveyed = surveyOf(project)): boolean {
  const { table, description } = project.config.tables.rights;
  return columnsOf(project, table, surveyed)?.includes(description) ?? true;
}

/** The columns that hold the name of a right as a foreign key. */
function referrersOf(project: Project): Columns["referrers"] {
  const { rights, grants } = project.config.tables;
  const declared = Object.entries(project.lookup().catalogue.foreignKeys).flatMap(([table, keys]) =>
    keys
      .filter(({ parent, parentColumn }) => parent === rights.table && parentColumn === rights.name)
      .map(({ column }) => ({ table, column })),
  );
  const ofGrants = rights.id === rights.name ? [{ table: grants.table, column: grants.right }] : [];
  return uniqueBy([...ofGrants, ...declared], ({ table }) => table).filter(
    ({ table }) => table !== rights.table,
  );
}

/** The ways to fill new rows, the plainest first. Only a replay tells which of them works. */
export function* columnChoices(project: Project): Generator<Columns> {
  const { rights, grants } = project.config.tables;
  const surveyed = surveyOf(project);
  const stampsOf = (table: string): string[] =>
    columnsOf(project, table, surveyed)?.filter((column) => TIMESTAMP_COLUMN.test(column)) ?? [
      "createdAt",
      "updatedAt",
    ];
  const plain: Columns = {
    stamps: { rights: stampsOf(rights.table), grants: stampsOf(grants.table) },
    hasDescription: hasDescriptions(project, surveyed),
    ids: {},
    referrers: referrersOf(project),
  };
  // Such tables mostly need no id, and the survey is a second replay.
  const isByName = rights.id === rights.name;
  if (isByName) yield plain;
  for (const ofRights of isByName ? [undefined] : idChoices(surveyed(), rights.table, rights.id)) {
    for (const ofGrants of idChoices(surveyed(), grants.table, "id"))
      yield { ...plain, ids: { rights: ofRights, grants: ofGrants } };
  }
}

/** Sequelize's own default for a UUID works in models only. PostgreSQL's counter ignores ids that were given. */
function idChoices(tables: SurveyedTable[], table: string, id: string): (NewId | undefined)[] {
  const { columns = [], rows = [] } = tables.find(({ name }) => name === table) ?? {};
  const type = columns.find(({ name }) => name === id)?.type;
  if (type === "uuid" || rows.some((row) => UUID.test(row[id] ?? ""))) return ["uuid"];
  return type && rows.every((row) => /^\d+$/.test(row[id] ?? "")) ? [undefined, "next"] : [undefined];
}
