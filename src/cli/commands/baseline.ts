import path from "node:path";
import { audit } from "../../audit/audit";
import { BASELINE_FILE, canBeKnown, renew, type Baseline } from "../../audit/baseline";
import { isFiltering, selects } from "../../audit/filter";
import { NewerBaseline, parseBaseline } from "../../audit/parse-baseline";
import type { Project } from "../../project/project";
import { baselineText, type BaselineResult } from "../../reporters/baseline-text";
import { json } from "../../reporters/json";
import { attempt, UserError } from "../../workspace/errors";
import { projectPath } from "../../workspace/load-config";
import { formatPlace } from "../../workspace/place";
import { readText } from "../../workspace/tree";
import { EXIT, writeOutput, type Invocation } from "../invocation";
import { rootedAt } from "../operands";

interface Options {
  baseline?: string | false;
  output?: string;
  format?: string;
  prune?: boolean;
}

export function run(
  given: Invocation,
  { baseline, output, format = "text", prune = false }: Options,
  folder?: string,
): number {
  const invocation = rootedAt(given, folder);
  const { root, filter } = invocation;
  // Here `--output` names the baseline, so its extension says nothing about the format.
  const render = invocation.choose<(result: BaselineResult) => string>({ text: baselineText, json }, format);
  const named = typeof baseline === "string" ? invocation.pathOf(baseline) : undefined;
  const file = output === undefined ? (named ?? BASELINE_FILE) : projectPath(root, path.resolve(output));
  const project = invocation.open();
  const target = stored(project, file);
  if (target instanceof NewerBaseline) throw target;
  const source = named ?? (target ? file : BASELINE_FILE);
  const old = stored(project, source);
  // A damaged baseline can be replaced, but not tidied up or added to.
  if (old instanceof UserError && (prune || isFiltering(filter))) throw old;
  if (prune && !old) throw new UserError(`There is no baseline to prune: ${source} does not exist.`);

  const {
    baseline: renewed,
    refused,
    ...counts
  } = renew(
    project,
    audit(project),
    old instanceof UserError ? undefined : old,
    (finding) => !prune && selects(filter, finding),
  );
  writeOutput(path.resolve(root, file), json(renewed));
  for (const finding of refused.filter((candidate) => !canBeKnown(candidate))) {
    invocation.warn(
      `${formatPlace(finding)} was not read, which no baseline accepts. Correct it, or ignore it in the config.`,
    );
  }
  invocation.progress.clear();
  process.stdout.write(render({ file, ...counts, refused: refused.length }));
  return EXIT.ok;
}

function stored({ tree }: Project, file: string): Baseline | UserError | undefined {
  return attempt(() => {
    const text = readText(tree, file);
    return text === undefined ? undefined : parseBaseline(text, file);
  });
}
