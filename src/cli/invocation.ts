import fs from "node:fs";
import path from "node:path";
import { openProject, resolveRoot } from "../project/open";
import type { Project } from "../project/project";
import { colors, printable, type Colors } from "../reporters/terminal";
import { messageOf, UserError } from "../workspace/errors";
import { projectPath } from "../workspace/load-config";
import { ProgressLine } from "./progress";
import { isTerminal } from "./streams";

export const EXIT = { ok: 0, findings: 1, failure: 2 } as const;

export interface GlobalOptions {
  root?: string | undefined;
  format: string;
  output?: string | undefined;
}

/** What every command needs: its project, and somewhere to write. */
export class Invocation {
  readonly root: string;
  readonly paint: Colors;
  readonly progress = new ProgressLine(process.stderr);

  constructor(readonly options: GlobalOptions) {
    this.root = resolveRoot(options.root ?? ".");
    this.paint = colors(options.output === undefined && isTerminal(process.stdout) && !process.env.NO_COLOR);
  }

  open(): Project {
    return openProject(this.root, this.progress.advance);
  }

  /** The entry of `choices` for `--format`. */
  choose<T>(choices: Record<string, T>): T {
    const { format } = this.options;
    const choice = Object.entries(choices).find(([name]) => name === format);
    if (choice) return choice[1];
    throw new UserError(
      `This command has no format "${format}". Its formats are ${Object.keys(choices).join(", ")}.`,
    );
  }

  /** A path from the command line, which starts at the working directory or else at the root. */
  pathOf(given: string): string {
    const fromHere = path.resolve(given.replaceAll("\\", "/"));
    const isInside = !projectPath(this.root, fromHere).startsWith("../");
    const fromRoot = projectPath(this.root, given);
    const prefersRoot =
      fs.existsSync(path.resolve(this.root, fromRoot)) && !(isInside && fs.existsSync(fromHere));
    return prefersRoot ? fromRoot : projectPath(this.root, fromHere);
  }

  print(text: string): void {
    this.progress.clear();
    if (this.options.output === undefined) process.stdout.write(text);
    else writeOutput(this.options.output, text);
  }

  warn(message: string): void {
    this.progress.clear();
    process.stderr.write(`Warning: ${printable(message)}\n`);
  }
}

export function writeOutput(file: string, text: string): void {
  try {
    fs.mkdirSync(path.dirname(path.resolve(file)), { recursive: true });
    fs.writeFileSync(file, text);
  } catch (error) {
    throw new UserError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}
