import { readDatabase } from "../../audit/database";
import { targetOf } from "../../audit/database-target";
import { driftOf, type Drift } from "../../audit/drift";
import { driftText } from "../../reporters/drift-text";
import { json } from "../../reporters/json";
import { UserError } from "../../workspace/errors";
import type { FailOn } from "../fail-on";
import { EXIT, type Invocation } from "../invocation";

export async function run(
  invocation: Invocation,
  { timeout, failOn }: { timeout: number; failOn: FailOn },
  url?: string,
): Promise<number> {
  const render = invocation.choose<(drift: Drift) => string>({
    text: (drift) => driftText(drift, invocation.paint),
    json,
  });
  const project = invocation.open();
  if (project.config.dialect !== "postgres")
    throw new UserError(
      `db reads only PostgreSQL, and the config's "dialect" is "${project.config.dialect}".`,
    );
  const target = targetOf(url);
  project.migrations();
  const drift = driftOf(project, await readDatabase(target, project.config.tables, timeout * 1000));
  invocation.print(render(drift));
  return drift.drift && failOn !== "never" ? EXIT.findings : EXIT.ok;
}
