import { NameIndex } from "../names/name-index";
import { didYouMean, nearest, offer } from "../names/nearest";
import { once } from "../workspace/collections";
import type { Setup } from "../workspace/config";
import { isSeeder } from "../workspace/migrations";
import { formatPlace } from "../workspace/place";
import { fileOf, placeInMigration, sourceOf } from "./places";
import { firstWith, liveRows, originIn, rightOf, roleNames, roleOf, textIn } from "./rows";
import type { Database } from "./tables/database";
import { cellOf, type Row, type Writer } from "./tables/table";
import type { Violation } from "./tables/refusal";
import type { Problem } from "./types";
import type { Primitive } from "./values";

const SERVERS = { postgres: "PostgreSQL", mysql: "MySQL", mariadb: "MariaDB" };

/** Puts what the database refused into the words of rights, roles and grants. Ask once all migrations have run. */
export class Explainer {
  private readonly rightNames = once(
    () =>
      new NameIndex(
        liveRows(this.db, "rights").flatMap((row) => textIn(row, this.db.names.rights.name) ?? []),
      ),
  );

  private readonly roleNames = once(() => roleNames(this.db));

  constructor(
    private readonly db: Database,
    private readonly setup: Setup,
  ) {}

  missingRole(role: Primitive, writer: Writer, consequence = "Nobody gets this grant."): Problem {
    const name = String(role.value);
    const known = this.roleNames();
    const advice = known.includes(name)
      ? " A later migration creates it: make this one sort after that."
      : didYouMean(name, known) || ` The roles are ${known.toSorted().join(", ")}.`;
    return {
      place: placeInMigration(writer, role.origin),
      subject: name,
      message: `The role "${name}" does not exist here. ${consequence}${advice}`,
    };
  }

  /** A migration may mean to grant only to the roles that exist, so a role counts only if it comes later or is almost another. */
  slip({ role, writer }: { role: Primitive; writer: Writer }): Problem | undefined {
    const [name, known] = [String(role.value), this.roleNames()];
    return known.includes(name) || nearest(name, known).length > 0
      ? this.missingRole(role, writer)
      : undefined;
  }

  /** With `isLost`, the migration catches it and goes on. */
  violation(violation: Violation, isLost = false): Problem {
    const stops = this.consequence(violation, isLost);
    const { kind, table = "", column, cells = new Map(), writer, detail, obstacle } = violation;
    if (kind === "no-table" && this.db.everCreated.get(table) && this.db.find(table))
      return this.violation(
        { ...violation, kind: "other", detail: `${detail} yet: a later migration creates it` },
        isLost,
      );
    const { rights, grants } = this.db.names;
    const subject = this.db.subjectOf(table);
    const cell = cellOf({ cells }, column ?? "");
    const sought = cell.kind === "primitive" ? cell.sought : undefined;
    if (subject === "grants" && column === grants.role && sought)
      return this.missingRole(sought, writer, stops);

    const nameColumn = subject === "grants" ? grants.right : rights.name;
    const name = subject === "grants" ? rightOf(this.db, { cells }) : textIn({ cells }, nameColumn);
    const origins = [
      /^(other|many-rows|duplicate|no-column)$/.test(kind) ? cell.origin : undefined,
      originIn({ cells }, nameColumn),
    ];
    const isAboutRight = name !== undefined && (subject === "rights" || subject === "grants");
    const first = kind === "duplicate" && obstacle ? this.whereWritten(obstacle.row, column ?? "") : "";
    const message =
      (isAboutRight ? this.aboutRight(violation, name, stops) : undefined) ??
      `${detail.replace(/^./, (initial) => initial.toUpperCase())}${first && `, from ${first}`}. ${stops}`;
    return { place: placeInMigration(writer, ...origins), subject: isAboutRight ? name : detail, message };
  }

  private aboutRight(
    { kind, table, column, cells = new Map(), obstacle }: Violation,
    name: string,
    stops: string,
  ): string | undefined {
    const { db } = this;
    const { rights, grants } = db.names;
    if (kind === "duplicate" && obstacle) {
      const isGrant = table === grants.table;
      const what = isGrant
        ? `The role "${roleOf(db, { cells }) ?? "?"}" already holds "${name}"`
        : `The right "${name}" already exists`;
      const first = this.whereWritten(obstacle.row, isGrant ? grants.right : rights.name);
      return `${what}${first && `, from ${first}`}. ${stops} Remove this entry.`;
    }
    if (kind === "still-referenced" && obstacle?.table === grants.table) {
      return (
        `The right "${name}" is still granted to "${roleOf(db, obstacle.row) ?? "?"}", so it cannot be deleted or renamed. ` +
        `${stops} Delete its grants first, or let the foreign key cascade.`
      );
    }
    if (column === grants.role && (kind === "no-parent" || kind === "null"))
      return `The grant of "${name}" names no existing role. ${stops}`;
    if (column !== grants.right || kind !== "no-parent") return undefined;
    const [later] = db.find(rights.table)?.matching(rights.name, cellOf({ cells }, column)) ?? [];
    if (later)
      return `"${name}" is granted before ${this.whereWritten(later, rights.name)} declares it. ${stops} Declare it first.`;
    return `"${name}" is granted but not declared. ${stops}${offer(this.rightNames().nearest(name)) || ` Insert it into "${rights.table}" first.`}`;
  }

  private consequence({ writer, isCaught }: Violation, isLost: boolean): string {
    const refuses = `${SERVERS[this.setup.dialect]} refuses this`;
    const file = isSeeder(fileOf(writer.site), this.setup) ? "seeder" : "migration";
    if (isLost)
      return `${refuses}, and since the error is caught, a change of rights is lost without a word.`;
    return `${refuses}${isCaught ? " and aborts the transaction, caught or not" : ""}, so neither this ${file} nor any later one is applied.`;
  }

  private whereWritten(row: Row, column: string): string {
    const first = firstWith(row, [column]);
    return first.writer ? formatPlace(sourceOf(first.writer, originIn(first, column)).place) : "";
  }
}
