import { difference, type Difference } from "../../audit/diff";
import { openRevision } from "../../project/open";
import type { Project } from "../../project/project";
import { diffText } from "../../reporters/diff-text";
import { json } from "../../reporters/json";
import { diffMarkdown } from "../../reporters/markdown";
import { attempt, UserError } from "../../workspace/errors";
import { fails, type FailOn } from "../fail-on";
import { EXIT, type Invocation } from "../invocation";

export function run(
  invocation: Invocation,
  { failOn }: { failOn: FailOn },
  base: string,
  head?: string,
): number {
  const render = invocation.choose<(result: Difference) => string>({
    text: (result) => diffText(result, invocation.paint),
    json,
    markdown: diffMarkdown,
  });
  const result = difference(
    at(invocation, base),
    head === undefined ? invocation.open() : at(invocation, head),
  );
  invocation.print(render(result));
  const isEdited = result.editedMigrations.length > 0 && failOn !== "never";
  return isEdited || fails(result.findings.added, failOn) ? EXIT.findings : EXIT.ok;
}

function at({ root, progress }: Invocation, revision: string): Project {
  const project = attempt(() => {
    const opened = openRevision(root, revision, progress.advance);
    opened.migrations();
    return opened;
  });
  if (project instanceof UserError) throw new UserError(`Cannot read ${revision}: ${project.message}`);
  return project;
}
