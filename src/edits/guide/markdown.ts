import { escapeMarkdown } from "../../names/markup";
import { linesOf, oneLine, type Line, type Table } from "./table";

export function pipeTables(text: string): Table[] {
  const lines = outsideFences(linesOf(text));
  return lines.flatMap((header, index): Table[] => {
    const rule = lines[index + 1];
    const isTable = rule?.text.includes("|") && cellsOf(rule).every((cell) => /^:?-+:?$/.test(cell));
    if (!rule || !isTable) return [];
    const rest = lines.slice(index + 2);
    const length = rest.findIndex((line) => !line.text.includes("|"));
    const body = length < 0 ? rest : rest.slice(0, length);
    const isAligned = [header, ...body].every((line) => line.text.length === rule.text.length);
    const widths = isAligned ? partsOf(rule).map((part) => part.length - 2) : [];
    const indent = /^\s*/.exec(header.text)?.[0] ?? "";
    return [
      {
        header: cellsOf(header),
        bodyStart: rule.end,
        rows: body.map((line) => ({ cells: cellsOf(line), range: [line.start, line.end] })),
        row: (cells) =>
          `${indent}| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`,
        code: (name) => `\`${oneLine(name).replaceAll("|", "\\|")}\``,
        plain: (words) => escapeMarkdown(oneLine(words)),
      },
    ];
  });
}

function outsideFences(lines: Line[]): Line[] {
  let fence: string | undefined;
  return lines.map((line) => {
    const mark = /^\s*(`{3,}|~{3,})/.exec(line.text)?.[1];
    const isFenced = fence !== undefined;
    if (mark && (fence === undefined || mark.startsWith(fence))) fence = isFenced ? undefined : mark;
    return isFenced ? { ...line, text: "" } : line;
  });
}

function partsOf({ text }: Line): string[] {
  return text
    .trim()
    .replace(/^\||(?<!\\)\|$/g, "")
    .split(/(?<!\\)\|/);
}

function cellsOf(line: Line): string[] {
  return partsOf(line).map((part) => part.trim());
}
