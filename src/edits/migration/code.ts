// Pieces of JavaScript and SQL for a new migration. Text from the project is always quoted.
import type { Config } from "../../workspace/config";
import { quoted } from "../additions";

/** What one kind of change puts at the top of the file, into `up` and into `down`. */
export interface Part {
  data: string;
  up: string;
  down: string;
}

export function sqlName(name: string, { dialect }: Config): string {
  const mark = dialect === "postgres" ? '"' : "`";
  return name
    .split(".")
    .map((part) => mark + part.replaceAll(mark, mark + mark) + mark)
    .join(".");
}

export function tableArgument(table: string): string {
  const [schema = "", name] = table.split(".");
  return name === undefined ? quoted(table) : `{ schema: ${quoted(schema)}, tableName: ${quoted(name)} }`;
}

export function array(name: string, entries: Record<string, string>[]): string {
  const objects = entries.map((entry) => {
    const properties = Object.entries(entry).map(
      ([property, value]) => `    ${property}: ${quoted(value)},\n`,
    );
    return `  {\n${properties.join("")}  },\n`;
  });
  return `const ${name} = [\n${objects.join("")}];`;
}

export function key(column: string): string {
  return /^[A-Za-z_]\w*$/.test(column) ? column : quoted(column);
}

export function member(column: string): string {
  return key(column) === column ? `.${column}` : `[${quoted(column)}]`;
}

export function indented(statements: string[], depth = 3): string {
  return statements.join("\n").replace(/^/gm, "  ".repeat(depth));
}
