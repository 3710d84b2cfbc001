import fs from "node:fs";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { didYouMean } from "../names/nearest";
import { printable } from "../reporters/terminal";
import { messageOf, UserError } from "../workspace/errors";
import { VERSION } from "../workspace/package";
import { EXIT, Invocation, type GlobalOptions } from "./invocation";

/** The module of a command. It is loaded only when the command runs. */
interface Handler {
  run(invocation: Invocation, options: unknown, ...operands: unknown[]): number | Promise<number>;
}

const EXAMPLES = `
Examples:
  care-rights-audit                                  audit the project around the working directory
  care-rights-audit ../CARE --fail-on warning        audit another one, strictly
  care-rights-audit --format html --output rights.html
  care-rights-audit baseline                         accept today's findings, and fail on new ones only
  care-rights-audit show teacher
  care-rights-audit diff origin/main --format markdown
  care-rights-audit add frontend.dashboard.tags.export --description "export tags" --roles teacher

Exit codes: 0 nothing to report, 1 findings, 2 the command could not do its job.`;

export async function run(args: string[]): Promise<number> {
  let exitCode: number = EXIT.ok;
  let invocation: Invocation | undefined;
  const program = defineProgram();
  for (const command of [program, ...program.commands]) {
    command.action(async () => {
      const options = command.optsWithGlobals<GlobalOptions>();
      const isAudit = command === program || command.name() === "audit";
      const operands: unknown[] = command.processedArgs;
      if (isAudit || command.name() === "baseline")
        options.root = rootFrom(program, command.args[0], options.root);
      invocation = new Invocation(options);
      const handler = require(`./commands/${isAudit ? "audit" : command.name()}`) as Handler;
      exitCode = await handler.run(invocation, options, ...operands);
    });
  }
  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.failure;
    invocation?.progress.clear();
    const message = error instanceof UserError ? error.message : `Unexpected failure: ${messageOf(error)}`;
    process.stderr.write(`care-rights-audit: ${withoutCredentials(printable(message))}\n`);
    if (process.env.CARE_RIGHTS_DEBUG && error instanceof Error)
      process.stderr.write(`${error.stack ?? ""}\n`);
    return EXIT.failure;
  }
}

function defineProgram(): Command {
  const program = new Command("care-rights-audit")
    .description("Audits the rights of a CARE project from its source, which it never runs.")
    .version(VERSION, "--version")
    .argument("[root]", "the same as --root")
    .option("--root <dir>", "the project, or a folder in it (default: the working directory)")
    .option("--format <name>", "text, json; for the audit also sarif, gitlab, github, markdown, html", "text")
    .option("--output <file>", "write the result to a file")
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
    .exitOverride();
  program.command("audit").argument("[root]").description("report every finding (the default command)");
  program.command("baseline").argument("[root]").description("accept the present findings");
  program.command("show").argument("<right|role>").description("say who holds a right, or what a role holds");
  program
    .command("events")
    .description("list the socket events with the checks that guard them")
    .option("--unguarded", "only those where no check was found");
  program
    .command("diff")
    .argument("<base>", "a git revision")
    .argument("[head]", "a git revision (default: the working tree)")
    .description("compare rights, grants and findings of two revisions");
  program
    .command("docs")
    .argument("[guide]", "a reStructuredText or Markdown file (default: the config's)")
    .description("compare the guide's table of rights with the migrations")
    .addOption(new Option("--check", "report the differences (the default)").conflicts("write"))
    .option("--write", "correct the table");
  program
    .command("db")
    .argument("[url]", "a PostgreSQL URL (default: DATABASE_URL)")
    .description("compare a live database with the migrations")
    .option("--timeout <seconds>", "the time limit", seconds, 10);
  program
    .command("add")
    .argument("<right>")
    .description("declare and grant a right")
    .option("--description <text>", "what the right allows")
    .option("--roles <a,b>", "the roles that get it", (list: string, earlier: string[] | undefined) => [
      ...(earlier ?? []),
      ...list.split(","),
    ])
    .option("--in-place", "append to existing migrations")
    .option("--dry-run", "print the diff and write nothing");
  program
    .command("convert")
    .argument("[files...]", "files or folders (default: all)")
    .description("turn isAdmin decisions into checks of rights")
    .option("--write", "apply the changes");
  return program;
}

function rootFrom(
  program: Command,
  operand: string | undefined,
  option: string | undefined,
): string | undefined {
  if (operand === undefined) return option;
  if (/^[\w-]+$/.test(operand) && !fs.existsSync(operand)) {
    const commands = program.commands.map((command) => command.name());
    throw new UserError(`"${operand}" is neither a command nor a folder.${didYouMean(operand, commands)}`);
  }
  if (option !== undefined && option !== operand)
    throw new UserError("Give the root once: as the argument or with --root.");
  return operand;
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
