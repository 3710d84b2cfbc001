import type { InitPlan } from "../detect/plan";
import { ABSENT } from "../workspace/config";
import { count } from "./summary";
import { lines, printable, printableLines, section, type Colors } from "./terminal";

export function initText(plan: InitPlan, file: string, isWritten: boolean, paint: Colors): string {
  const { migrations, seeders, dialect, babel, tables, checks, counts, doubts, eslint } = plan;
  const home = (of: "role" | "right"): string => {
    const { table, name } = tables[`${of}s`];
    return table === ABSENT
      ? `named by "${tables.grants[of]}" of "${tables.grants.table}"`
      : `in "${table}", named by "${name}"`;
  };
  const found = [
    ...migrations.map((folder) => ["Migrations", folder]),
    ...seeders.map((folder) => ["Seeders", folder]),
    ["Database", `${dialect}${babel ? ", with files loaded through Babel" : ""}`],
    ["Roles", `${counts.roles} ${home("role")}`],
    ["Rights", `${counts.rights} ${home("right")}`],
    ["Grants", `${counts.grants} in "${tables.grants.table}"`],
    ...checks.map(({ written, module, calls }, index) => [
      index === 0 ? "Checks" : "",
      `${written}()${module === undefined ? "" : ` from ${module}`}, ${count(calls, "call")}`,
    ]),
  ];
  const editor = `For the editor, ${eslint.exists ? "add this to" : "create"} ${eslint.file}`;
  return lines(
    isWritten ? [] : printableLines(plan.text),
    section(paint.bold("Found"), found),
    section(
      paint.bold(paint.yellow("Unsure")),
      doubts.map((doubt) => [doubt]),
    ),
    section(
      paint.bold(printable(editor)),
      eslint.lines.map((line) => [line]),
    ),
    paint.bold(
      printable(
        isWritten
          ? `Wrote ${file}. Check it, then run care-rights-audit.`
          : `Would write ${file}. Nothing was written.`,
      ),
    ),
  );
}
