import { posix } from "node:path";
import { PRODUCTION_WORD, SETUP_WORD, TRIAL_WORD } from "../conventions/app-setup";
import { matchesGlob } from "../names/pattern";
import type { Tree } from "../workspace/tree";
import { entriesOf, manifestOf, memberAt } from "../workspace/manifest";
import { hasWord, wordsOf } from "./words";

// Finds the calls of sequelize-cli in the scripts of a package.json, also behind `npm run` and `cd`.
// `"setup": "npm run migrate && npm run seed -- --seeders-path db/base"` makes two calls, the second with an option.

export interface CliCall {
  /** Such as `db:seed:all`. A script that only gives options to what follows `npm run` has none. */
  command: string | undefined;
  /** By their names in kebab case. sequelize-cli takes camel case as well. */
  options: Map<string, string>;
  cwd: string;
  /** The whole command line. */
  text: string;
}

export interface Script {
  name: string;
  calls: CliCall[];
}

const SHELL_WORD = /&&|\|\||[;|&()]|(?:"[^"]*"|'[^']*'|[^\s;|&()"'])+/g;
const SUBSHELL = /\b(?:sh -c|bash -c|cross-env-shell) +(["'])(.*?)\1/g;
const SEPARATOR = /^[;|&()]/;
const CLI = /(^|[/\\])sequelize(-cli)?(@[\w.^~-]+|\.js|\.cmd)?$/;
const COMMAND = /^(db|init|migration|model|seed):|^init$/;
const MAX_NESTED_SCRIPTS = 100;

/** The scripts of the package in `home` that call sequelize-cli. */
export function scriptsOf(tree: Tree, home: string): Script[] {
  const bodies = new Map(
    entriesOf(memberAt(manifestOf(tree, home), "scripts")).map(([name, body]) => [name, String(body)]),
  );

  function scriptNamed(name: string): Script {
    let budget = MAX_NESTED_SCRIPTS;
    const run = (script: string, extra: string[], callers: string[]): CliCall[] =>
      !bodies.has(script) || callers.includes(script) || budget-- <= 0
        ? []
        : [`pre${script}`, script, `post${script}`].flatMap((step) =>
            callsIn(step, step === script ? extra : [], [...callers, script]),
          );
    const callsIn = (script: string, extra: string[], callers: string[]): CliCall[] => {
      const commands = commandsOf(bodies.get(script) ?? "");
      commands.at(-1)?.push(...extra);
      let cwd = home;
      return commands.flatMap((words) => {
        if (words[0] === "cd") cwd = posix.join(cwd, words[1] ?? ".", ".");
        const nested = cwd === home ? nestedScripts(words, [...bodies.keys()]) : [];
        if (nested.length > 0) return nested.flatMap((next) => run(next.name, next.extra, callers));
        return words.some((word) => CLI.test(word)) ? [callOf(words, cwd)] : [];
      });
    };
    return { name, calls: run(name, [], []) };
  }

  return [...bodies.keys()].map(scriptNamed).filter(({ calls }) => calls.length > 0);
}

export function migrates({ command }: CliCall): boolean {
  return command === "db:migrate";
}

export function seeds({ command }: CliCall): boolean {
  return command === "db:seed:all" || command === "db:seed";
}

/** Those of `scripts` that set up the real database, the surest first. `seed:demo` and `test` do not. */
export function setupScripts(scripts: Script[]): Script[] {
  const weightOf = ({ name, calls }: Script): number => {
    const doesBoth = calls.some(migrates) && calls.some(seeds);
    if (isForTrials({ name, calls }) || !(hasGeneralName(name) || doesBoth)) return 0;
    return 4 * Number(hasGeneralName(name)) + 2 * Number(doesBoth) + Number(hasWord(name, PRODUCTION_WORD));
  };
  return scripts
    .filter((script) => weightOf(script) > 0)
    .sort((a, b) => weightOf(b) - weightOf(a) || b.calls.length - a.calls.length);
}

export function hasGeneralName(name: string): boolean {
  return wordsOf(name).every((word) => SETUP_WORD.test(word) || PRODUCTION_WORD.test(word));
}

export function isForTrials({ name, calls }: Script): boolean {
  const isTest = ({ options, text }: CliCall): boolean =>
    options.get("env") === "test" || /\bNODE_ENV=test\b/.test(text);
  return hasWord(name, TRIAL_WORD) || calls.every(isTest);
}

/** The words of each command in a line for the shell. */
function commandsOf(line: string): string[][] {
  const commands: string[][] = [[]];
  for (const word of line.replace(SUBSHELL, " $2 ").match(SHELL_WORD) ?? []) {
    if (SEPARATOR.test(word)) commands.push([]);
    else commands.at(-1)?.push(word.replace(/["']/g, ""));
  }
  return commands.filter((words) => words.length > 0);
}

/** The scripts among `names` that a command runs, each with the arguments that it adds. */
function nestedScripts(words: string[], names: string[]): { name: string; extra: string[] }[] {
  const at = words.findIndex((word) => /^(npm|yarn|pnpm|bun|npm-run-all|run-s)$/.test(word));
  const rest =
    at < 0 ? [] : words.slice(at + 1).filter((word) => !/^(run|run-script|-s|--silent|--)$/.test(word));
  if (/^(npm-run-all|run-s)$/.test(words[at] ?? ""))
    return rest
      .flatMap((glob) => names.filter((name) => matchesGlob(glob, name)))
      .map((name) => ({ name, extra: [] }));
  const [name = "", ...extra] = rest;
  return names.includes(name) ? [{ name, extra }] : [];
}

function callOf(words: string[], cwd: string): CliCall {
  const args = words.slice(words.findIndex((word) => CLI.test(word)) + 1);
  const options = args.flatMap((word, index): [string, string][] => {
    const [, name, value = args[index + 1] ?? ""] = /^--([\w-]+)(?:=(.*))?$/.exec(word) ?? [];
    return name === undefined ? [] : [[name.replace(/[A-Z]/g, "-$&").toLowerCase(), value]];
  });
  return {
    command: args.find((word) => COMMAND.test(word)),
    options: new Map(options),
    cwd,
    text: words.join(" "),
  };
}
