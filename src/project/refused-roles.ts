import type { SourceFile } from "../checks/source-file";
import { evaluate } from "../simulation/expressions";
import { isOwnership, sharedByAlike } from "../simulation/user";
import { settlementOf } from "../simulation/value";
import { Walk, type Asked, type Setting } from "../simulation/walk";
import type { Node } from "../syntax/nodes";
import { Unreadable } from "../syntax/outline";
import { accountsOf, asStranger } from "./accounts";
import { Functions } from "./functions";
import type { ProjectFile } from "./project-file";

/** Whom one call of a check refuses. */
export interface Refused {
  roles: string[];
  /** What lets those roles pass all the same: owning the data, or some other test in the check. */
  unless: "owner" | "other" | undefined;
}

/**
 * Runs the check that `call` makes for each role. `refusingAnswer` is `true` for a restriction.
 * `undefined` where the answer for some role is not known.
 */
export function refusedBy(
  file: ProjectFile,
  source: SourceFile,
  call: Node,
  refusingAnswer: boolean,
): Refused | undefined {
  try {
    return runForEachRole(file, source, call, refusingAnswer);
  } catch (error) {
    // A check that is too large to follow must not cost the finding.
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

function runForEachRole(
  file: ProjectFile,
  source: SourceFile,
  call: Node,
  refusingAnswer: boolean,
): Refused | undefined {
  const lookup = file.project.lookupIfAny();
  if (!lookup?.isCertain("roles")) return undefined;
  const check = source.checkCalls.find((found) => found.call === call)?.check;
  const setting = settingFor(file, source);
  const isSure = ({ question }: Asked): boolean =>
    question.kind !== "right" ||
    question.patterns.every(([name, more]) => more === undefined && lookup.isCertain("grants", name));

  const refused: Refused = { roles: [], unless: undefined };
  const run = sharedByAlike((user) => {
    const walk = new Walk(source, user, setting);
    return { walk, value: settlementOf(evaluate(walk, call)).value };
  });
  for (const { role, user } of accountsOf(file.project)) {
    const { walk, value } = run(asStranger(user));
    const answer = value && walk.isAlive() ? !check?.answers || value.truth : false;
    const open = walk.asked.filter(({ question }) => user(question) === undefined);
    // The right is not known, or the check has a way to pass that was not followed.
    const isVague = open.some(({ question }) => !isOwnership(question));
    if (answer === undefined || !walk.asked.every(isSure) || (isVague && check?.rights.length))
      return undefined;
    if (answer !== refusingAnswer) continue;
    refused.roles.push(role);
    if (open.length > 0) refused.unless = isVague ? "other" : "owner";
  }
  return refused;
}

/** Follows calls into other files, and reads those through `file`, so that its cached findings depend on them. */
function settingFor(file: ProjectFile, source: SourceFile): Setting {
  const { setting } = new Functions(file.project, source);
  return {
    ...setting,
    find(from, callee, isWanted) {
      const found = setting.find?.(from, callee, isWanted);
      if (found) file.tree.read(found.source.file);
      return found;
    },
  };
}
