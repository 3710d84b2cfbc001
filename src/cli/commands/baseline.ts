import path from "node:path";
import { audit } from "../../audit/audit";
import { BASELINE_FILE, baselineOf, canBeKnown } from "../../audit/baseline";
import { NewerBaseline, parseBaseline } from "../../audit/parse-baseline";
import { json } from "../../reporters/json";
import { count } from "../../reporters/summary";
import { lines, printable } from "../../reporters/terminal";
import { attempt } from "../../workspace/errors";
import { projectPath } from "../../workspace/load-config";
import { formatPlace } from "../../workspace/place";
import { EXIT, writeOutput, type Invocation } from "../invocation";
import { rootedAt } from "../operands";

export function run(
  given: Invocation,
  options: { baseline?: string | false; output?: string },
  folder?: string,
): number {
  const invocation = rootedAt(given, folder);
  const { root } = invocation;
  const render = invocation.choose<(result: { file: string; known: number }) => string>(
    {
      text: ({ file, known }) =>
        lines(printable(`Wrote ${count(known, "finding")} to ${file}. Later audits report only new ones.`)),
      json,
    },
    invocation.options.format ?? "text",
  );
  const named = typeof options.baseline === "string" ? invocation.pathOf(options.baseline) : BASELINE_FILE;
  const file = options.output === undefined ? named : projectPath(root, path.resolve(options.output));
  const project = invocation.open();
  // A damaged baseline is replaced, but one from a later release may hold what this one cannot write back.
  const old = attempt(() => parseBaseline(project.tree.read(file)?.text ?? "", file));
  if (old instanceof NewerBaseline) throw old;

  const { findings } = audit(project);
  writeOutput(path.resolve(root, file), json(baselineOf(findings)));
  for (const finding of findings.filter((candidate) => !canBeKnown(candidate))) {
    invocation.warn(
      `${formatPlace(finding)} was not read, which no baseline accepts. Correct it, or ignore it in the config.`,
    );
  }
  invocation.progress.clear();
  process.stdout.write(render({ file, known: findings.filter(canBeKnown).length }));
  return EXIT.ok;
}
