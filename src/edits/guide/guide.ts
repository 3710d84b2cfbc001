// Compares the table of rights in a guide with the catalogue, and rewrites only the rows that differ.
import { GUIDE_COLUMNS, GUIDE_HEADING, NO_ROLE } from "../../conventions/guide";
import type { Project } from "../../project/project";
import { lineEndOf } from "../../suggestions/text";
import { sortedUnique, uniqueBy } from "../../workspace/collections";
import { CONFIG_FILE } from "../../workspace/config";
import { UserError } from "../../workspace/errors";
import { readText } from "../../workspace/tree";
import { editedFile, preview, requireComplete, type FileChange } from "../changes";
import { pipeTables } from "./markdown";
import { listTables } from "./restructured-text";
import type { Row, Table } from "./table";

export interface GuideCheck {
  file: string;
  missing: string[];
  extra: string[];
  wrong: { right: string; documented: string[]; actual: string[] }[];
}

export function checkGuide(project: Project, file: string): GuideCheck {
  return new Guide(project, file).check();
}

export function isCurrent({ missing, extra, wrong }: GuideCheck): boolean {
  return missing.length + extra.length + wrong.length === 0;
}

/** The guide with a table that agrees with the catalogue. Rows that agree already keep their bytes. */
export function updateGuide(project: Project, file: string): FileChange {
  const change = new Guide(project, file).update();
  const { missing, extra, wrong } = checkGuide(preview(project, [change]), file);
  const [name] = [...missing, ...extra, ...wrong.map(({ right }) => right)];
  if (name !== undefined)
    throw new UserError(`"${name}" cannot be written into the table, so ${file} is unchanged.`);
  return change;
}

class Guide {
  private readonly text: string;
  private readonly table: Table;
  private readonly columns: { caption: number; right: number; roles: number; count: number };

  constructor(
    private readonly project: Project,
    private readonly file: string,
  ) {
    requireComplete(project);
    const text = readText(project.tree, file);
    if (text === undefined)
      throw new UserError(`The guide ${file} does not exist. Name it, or set "guide" in ${CONFIG_FILE}.`);
    const tables = /\.(md|mdx|markdown)$/i.test(file) ? pipeTables(text) : listTables(text);
    const heading = text.search(GUIDE_HEADING);
    const table = heading < 0 ? undefined : tables.find(({ bodyStart }) => bodyStart > heading);
    if (!table) throw new UserError(`${file} has no table under a heading "Current Rights".`);
    const header = table.header.length > 0 ? table.header : ["", "right", "roles"];
    const roles = header.findLastIndex((title) => GUIDE_COLUMNS.roles.test(title));
    const right = header.findIndex((title, index) => index !== roles && GUIDE_COLUMNS.right.test(title));
    if (right < 0 || roles < 0)
      throw new UserError(`The table in ${file} needs the columns "Right" and "Roles".`);
    const caption = header.findIndex((_, index) => index !== right && index !== roles);
    [this.text, this.table, this.columns] = [text, table, { caption, right, roles, count: header.length }];
  }

  check(): GuideCheck {
    const lookup = this.project.lookup();
    const listed = this.table.rows.flatMap((row) => this.rightsIn(row).map((right) => ({ right, row })));
    const names = new Set(listed.map(({ right }) => right));
    const wrong = listed
      .filter(({ right, row }) => lookup.right(right) && !this.agrees(row, right))
      .map(({ right, row }) => ({ right, documented: this.rolesIn(row), actual: this.holdersOf(right) }));
    return {
      file: this.file,
      missing: lookup.catalogue.rights.map(({ name }) => name).filter((name) => !names.has(name)),
      extra: sortedUnique(names).filter((name) => !lookup.right(name)),
      wrong: uniqueBy(wrong, ({ right }) => right),
    };
  }

  update(): FileChange {
    const { text, table, columns, project } = this;
    const lookup = project.lookup();
    const gaps = table.rows.map(({ range }, index) =>
      text.slice(table.rows[index - 1]?.range[1] ?? table.bodyStart, range[0]),
    );
    const usualGap = gaps.findLast((gap) => gap !== "") ?? lineEndOf(text);
    const kept = table.rows.flatMap((row, index) => {
      const rights = this.rightsIn(row);
      const texts = rights.every((right) => lookup.right(right) && this.agrees(row, right))
        ? [text.slice(...row.range)]
        : rights.filter((right) => lookup.right(right)).map((right) => this.rowFor(right, row.cells));
      return texts.map((rowText) => ({ gap: [gaps[index]].find(Boolean) ?? usualGap, rowText }));
    });
    const added = this.check().missing.map((right) => {
      const caption = table.plain(lookup.right(right)?.description ?? "");
      const cells = Array.from({ length: columns.count }, (_, index) =>
        index === columns.caption ? caption : "",
      );
      return { gap: usualGap, rowText: this.rowFor(right, cells) };
    });
    const body = [...kept, ...added].map(
      ({ gap, rowText }, index) => (index === 0 ? (gaps[0] ?? gap) : gap) + rowText,
    );
    const end = table.rows.at(-1)?.range[1] ?? table.bodyStart;
    return editedFile(project, this.file, [{ range: [table.bodyStart, end], text: body.join("") }]);
  }

  private rowFor(right: string, model: string[]): string {
    const { table, columns } = this;
    const cells = Array.from(
      { length: Math.max(columns.count, model.length) },
      (_, index) => model[index] ?? "",
    );
    cells[columns.right] = table.code(right);
    cells[columns.roles] =
      this.holdersOf(right)
        .map((role) => (/^[a-z][\w -]*[a-z\d]$/i.test(role) ? role : table.plain(role)))
        .join(", ") || (this.project.adminRole() === undefined ? "(nobody)" : "(admin only)");
    return table.row(cells);
  }

  private agrees(row: Row, right: string): boolean {
    return JSON.stringify(this.rolesIn(row)) === JSON.stringify(this.holdersOf(right));
  }

  private holdersOf(right: string): string[] {
    return this.project
      .lookup()
      .holdersOf(right)
      .filter((role) => role !== this.project.config.adminRole);
  }

  private rightsIn({ cells }: Row): string[] {
    const cell = cells[this.columns.right] ?? "";
    const quoted = [...cell.matchAll(/`+([^`]+)`+/g)].map(([, name = ""]) =>
      name.trim().replaceAll("\\|", "|"),
    );
    if (quoted.length > 0) return quoted;
    const words = cell.replaceAll("\\", "").match(/[\w-]+([.:][\w-]+)*/g) ?? [];
    return words.filter((word) => /[.:]/.test(word) || this.project.lookup().right(word));
  }

  private rolesIn({ cells }: Row): string[] {
    const { roles } = this.project.lookup();
    const words = (cells[this.columns.roles] ?? "")
      .replace(/\([^)]*\)|[`*\\]/g, "")
      .split(/[,;]/)
      .map((entry) => entry.trim())
      .flatMap((entry) => (roles.includes(entry) ? [entry] : entry.split(/\s+/)));
    return sortedUnique(words).filter(
      (word) => word !== this.project.config.adminRole && (roles.includes(word) || !NO_ROLE.test(word)),
    );
  }
}
