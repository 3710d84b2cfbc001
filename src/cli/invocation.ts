import fs from "node:fs";
import path from "node:path";
import type { Filter } from "../audit/filter";
import { openProject, resolveRoot } from "../project/open";
import type { Project } from "../project/project";
import { colors, printable, type Colors } from "../reporters/terminal";
import { once, own } from "../workspace/collections";
import { messageOf, UserError } from "../workspace/errors";
import { projectPath } from "../workspace/load-config";
import { diskStorage } from "../workspace/storage";
import type { ProgressLine } from "./progress";
import { isTerminal } from "./streams";

export const EXIT = { ok: 0, findings: 1, failure: 2 } as const;

const FORMAT_BY_EXTENSION = [
  [/\.sarif(\.json)?$/i, "sarif"],
  [/\.json$/i, "json"],
  [/\.html?$/i, "html"],
  [/\.(md|markdown)$/i, "markdown"],
] as const;

export interface GlobalOptions {
  root?: string | undefined;
  format?: string | undefined;
  output?: string | undefined;
  quiet?: boolean | undefined;
  rule?: string[] | undefined;
}

/** What every command needs: its project, and somewhere to write. */
export class Invocation {
  readonly paint: Colors;
  private readonly foundRoot = once(() => resolveRoot(this.options.root ?? "."));

  constructor(
    readonly options: GlobalOptions,
    readonly progress: ProgressLine,
  ) {
    this.paint = colors(options.output === undefined && isTerminal(process.stdout) && !process.env.NO_COLOR);
  }

  /** Looked for only when it is needed, since `init` runs where there is none yet. */
  get root(): string {
    return this.foundRoot();
  }

  get filter(): Filter {
    return { quiet: this.options.quiet, rules: this.options.rule };
  }

  /** The same invocation for the project around `folder`. */
  at(folder: string): Invocation {
    return new Invocation({ ...this.options, root: folder }, this.progress);
  }

  open(): Project {
    return openProject(this.root, this.onProgress);
  }

  readonly onProgress = (step: string): void => {
    this.progress.advance(step);
  };

  /** The entry of `choices` for `--format`, or else for the extension of `--output`, or else for text. */
  choose<T>(choices: Record<string, T>, given = this.options.format): T {
    const { output = "" } = this.options;
    const [, implied = "text"] =
      FORMAT_BY_EXTENSION.find(([extension, name]) => name in choices && extension.test(output)) ?? [];
    const format = given ?? implied;
    const choice = own(choices, format);
    if (choice !== undefined) return choice;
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
    const found = prefersRoot ? fromRoot : projectPath(this.root, fromHere);
    // The root or the path may have been reached through a link.
    return found.startsWith("../") ? diskStorage(this.root).realPath(found) : found;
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
