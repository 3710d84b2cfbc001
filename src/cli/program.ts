import fs from "node:fs";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { didYouMean } from "../names/nearest";
import { printable } from "../reporters/terminal";
import { RULE_LEVELS } from "../workspace/config";
import { messageOf, UserError } from "../workspace/errors";
import { NAMESPACE, VERSION } from "../workspace/package";
import { EXIT, Invocation, type GlobalOptions } from "./invocation";
import { ProgressLine } from "./progress";

/** The module of a command. Loading them all would add a third to a warm audit. */
interface Handler {
  run(invocation: Invocation, options: unknown, ...operands: unknown[]): number | Promise<number>;
}

type Loader = () => unknown;

const PATHS = "a folder that names the project, or files and folders that limit the findings";

const EXAMPLES = `
Examples:
  care-rights-audit                                  audit the project around the working directory
  care-rights-audit ../CARE --fail-on warning        audit another one, strictly
  care-rights-audit --quiet backend/Server.js        the errors in one file
  care-rights-audit --output rights.html
  care-rights-audit init                             write the config for an app that is not CARE
  care-rights-audit fix --tighten                    plan the fixes, with missing guards; --write applies them
  care-rights-audit baseline                         accept today's findings, and fail on new ones only
  care-rights-audit show teacher,mentor
  care-rights-audit diff origin/main...HEAD --format markdown
  care-rights-audit add frontend.dashboard.tags.export --description "export tags" --roles teacher

Exit codes: 0 nothing to report, 1 findings, 2 the command could not do its job.`;

export async function run(args: string[]): Promise<number> {
  let exitCode: number = EXIT.ok;
  const progress = new ProgressLine(process.stderr);
  const program = defineProgram(
    (load) =>
      async function () {
        const options = this.optsWithGlobals<GlobalOptions>();
        const operands: unknown[] = this.processedArgs;
        exitCode = await (load() as Handler).run(new Invocation(options, progress), options, ...operands);
      },
  );
  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.failure;
    progress.clear();
    const message = error instanceof UserError ? error.message : `Unexpected failure: ${messageOf(error)}`;
    process.stderr.write(`care-rights-audit: ${withoutCredentials(printable(message))}\n`);
    if (process.env.CARE_RIGHTS_DEBUG && error instanceof Error)
      process.stderr.write(`${error.stack ?? ""}\n`);
    return EXIT.failure;
  }
}

function defineProgram(actionOf: (load: Loader) => (this: Command) => Promise<void>): Command {
  const loadAudit: Loader = () => require("./commands/audit");
  const program = new Command("care-rights-audit")
    .description(
      "Audits the rights of CARE, or of another Sequelize app, from its source, which it never runs.",
    )
    .version(VERSION, "--version")
    .argument("[paths...]", PATHS)
    .option("--root <dir>", "the project, or a folder in it (default: the working directory)")
    .option("--format <name>", "text, json; for the audit also sarif, gitlab, github, markdown, html")
    .option("--output <file>", "write the result to a file, in the format of its extension")
    .option("--quiet", "errors only")
    .option("--rule <name>", "only this rule's findings (repeatable)", rules)
    .addOption(
      new Option("--fail-on <level>", "what exits 1").choices(["error", "warning", "never"]).default("error"),
    )
    .option("--baseline <file>", "the baseline (default: care-rights-baseline.json in the root)")
    .option("--no-baseline", "show known findings too")
    .option("--path-prefix <dir>", "the root's path in the repository, for sarif, gitlab and github")
    .helpCommand(true)
    .addHelpText("after", EXAMPLES)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      outputError: (text, write) => {
        write(withoutCredentials(text));
      },
    })
    .exitOverride()
    .hook("preAction", rejectUnknownCommand)
    .action(actionOf(loadAudit));
  const define = (name: string, load: Loader): Command => program.command(name).action(actionOf(load));

  define("audit", loadAudit)
    .argument("[paths...]", PATHS)
    .description("report every finding (the default command)");
  define("init", () => require("./commands/init"))
    .argument("[folder]", "the app (default: the package around the working directory)")
    .description("find the roles, rights and checks of a Sequelize app, and write its config")
    .option("--dry-run", "print the config and write nothing");
  define("fix", () => require("./commands/fix"))
    .argument("[files...]", "files or folders whose findings are fixed (default: all)")
    .description("fix the findings that need no judgment, and say who loses access")
    .option("--tighten", "also add missing guards and awaits, which takes access away")
    .option("--write", "apply the changes");
  define("baseline", () => require("./commands/baseline"))
    .argument("[root]")
    .description("accept the present findings")
    .option("--prune", "drop what is fixed, and accept nothing new");
  define("show", () => require("./commands/show"))
    .argument("<right|role>", "a right, a role, or roles with commas between them")
    .description("say who holds a right, or what a role holds");
  define("events", () => require("./commands/events"))
    .description("list the socket events with the checks that guard them")
    .option("--unguarded", "only those with no check, or hidden but served to all");
  define("routes", () => require("./commands/routes"))
    .description("list the HTTP routes with the checks that guard them")
    .option("--unguarded", "only those that nothing guards");
  define("diff", () => require("./commands/diff"))
    .argument("<base>", "a git revision, or a range such as main...HEAD")
    .argument("[head]", "a git revision (default: the working tree)")
    .description("compare rights, grants and findings of two revisions");
  define("docs", () => require("./commands/docs"))
    .argument("[guide]", "a reStructuredText or Markdown file (default: the config's)")
    .description("compare the guide's table of rights with the migrations")
    .addOption(new Option("--check", "report the differences (the default)").conflicts("write"))
    .option("--write", "correct the table");
  define("db", () => require("./commands/db"))
    .argument("[url]", "a PostgreSQL URL (default: DATABASE_URL, then the PG* or POSTGRES_* variables)")
    .description("compare a live database with the migrations")
    .option("--timeout <seconds>", "the time limit", seconds, 10);
  define("add", () => require("./commands/add"))
    .argument("<right>")
    .description("declare and grant a right")
    .option("--description <text>", "what the right allows")
    .option("--roles <a,b>", "the roles that get it", (list: string, earlier: string[] | undefined) => [
      ...(earlier ?? []),
      ...list.split(","),
    ])
    .option("--in-place", "append to existing migrations")
    .option("--dry-run", "print the diff and write nothing");
  define("convert", () => require("./commands/convert"))
    .argument("[files...]", "files or folders (default: all)")
    .description("turn isAdmin decisions into checks of rights")
    .option("--write", "apply the changes");
  return program;
}

/** A misspelt command would otherwise be taken for a path. */
function rejectUnknownCommand(program: Command, chosen: Command): void {
  const [word] = chosen === program ? program.args : [];
  if (word === undefined || !/^[\w-]+$/.test(word) || fs.existsSync(word)) return;
  const commands = program.commands.map((command) => command.name());
  throw new UserError(`"${word}" is neither a command nor a folder.${didYouMean(word, commands)}`);
}

function rules(given: string, earlier: string[] = []): string[] {
  const known = Object.keys(RULE_LEVELS);
  const names = given.split(",").map((name) => name.trim().replace(`${NAMESPACE}/`, ""));
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return [...earlier, ...names];
  throw new InvalidArgumentError(
    `There is no such rule.${didYouMean(unknown, known) || ` The rules are ${known.join(", ")}.`}`,
  );
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 3600) return Number(text);
  throw new InvalidArgumentError("It must be above 0 and at most 3600.");
}

/** A database URL in the wrong place would otherwise be echoed with its password. */
function withoutCredentials(text: string): string {
  return text
    .replace(/(postgres(?:ql)?:\/+)(?!USER:)\S*@/g, "$1***@")
    .replace(/password=\S*/g, "password=***");
}
