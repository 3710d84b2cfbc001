import { lineEndOf } from "../../suggestions/text";
import { linesOf, oneLine, type Line, type Row, type Table } from "./table";

const ROW_START = /^(\s*[*+-]\s+)[*+-](?=\s|$)/;

export function listTables(text: string): Table[] {
  const lines = linesOf(text);
  return lines.flatMap((line, index) => {
    if (!/^\s*\.\.\s+list-table::/.test(line.text)) return [];
    const rest = lines.slice(index + 1);
    const length = rest.findIndex((next) => next.text.trim() !== "" && indentOf(next) <= indentOf(line));
    return tableOf(length < 0 ? rest : rest.slice(0, length), lineEndOf(text));
  });
}

function indentOf({ text }: Line): number {
  return text.search(/\S/);
}

function tableOf(body: Line[], lineEnd: string): Table[] {
  const filled = body.filter(({ text }) => text.trim() !== "");
  const first = filled.find(({ text }) => ROW_START.test(text));
  const [opening, lead] = ROW_START.exec(first?.text ?? "") ?? [];
  if (!first || opening === undefined || lead === undefined) return [];
  const cellOpening = lead.replace(/\S/, " ") + opening.slice(-1);

  const rows: Row[] = [];
  let previous = first;
  for (const line of filled.slice(filled.indexOf(first))) {
    const isRow = indentOf(line) === indentOf(first) && ROW_START.test(line.text);
    if (isRow) rows.push({ cells: [], range: [line.start, line.end] });
    const row = rows.at(-1);
    if (!row) continue;
    row.range[1] = line.end;
    if (isRow || line.text.startsWith(cellOpening)) row.cells.push(line.text.slice(opening.length).trim());
    else
      row.cells.push(
        (row.cells.pop() ?? "") + lineEnd.repeat(body.indexOf(line) - body.indexOf(previous)) + line.text,
      );
    previous = line;
  }
  const headerRows = Number(
    body.map(({ text }) => /^\s*:header-rows:\s*(\d+)/.exec(text)?.[1]).find(Boolean) ?? 0,
  );
  const header = rows.splice(0, headerRows).at(-1);
  return [
    {
      header: header?.cells ?? [],
      bodyStart: header?.range[1] ?? first.start,
      rows,
      row: (cells) =>
        cells.map((cell, index) => `${index === 0 ? opening : cellOpening} ${cell}`.trimEnd()).join(lineEnd),
      code: (name) => `\`\`${oneLine(name)}\`\``,
      // At the start of a cell, punctuation and "1." begin lists, fields and directives.
      plain: (text) =>
        oneLine(text)
          .replace(/[\\*`_|:@]/g, "\\$&")
          .replace(/^(?=[^\p{L}\p{N}\\]|\w+[.)]( |$))/u, "\\"),
    },
  ];
}
