// The edits that take access away.
import { locationOf } from "../../audit/types";
import { exposuresIn } from "../../endpoints/events/exposure";
import { listEvents } from "../../endpoints/events/inventory";
import { findMisuses } from "../../mistakes/await-access-check/misuses";
import { repairOf, tighteningAwait } from "../../mistakes/await-access-check/repairs";
import { onceAwaited } from "../../plugin/wording";
import { savedFile } from "../../project/project-file";
import { refusedBy } from "../../project/refused-roles";
import { NewRights } from "../../suggestions/needed-right";
import { guardFor } from "../../suggestions/new-guard";
import { groupBy } from "../../workspace/collections";
import { comparePlaces } from "../../workspace/place";
import { isAt, leave, type Proposal, type Proposer } from "./proposal";

/** For `no-unguarded-event`. */
export const addGuards: Proposer = (project, findings) => {
  const newRights = new NewRights(project);
  return [...groupBy(findings, ({ file }) => file)].flatMap(([path, inFile]) => {
    const file = savedFile(project, path);
    return exposuresIn(file).flatMap((exposure): Proposal[] => {
      const { event, place, offeredTo: roles } = exposure;
      const here = inFile.filter(
        (finding) => finding.subject === event && comparePlaces(finding, place) === 0,
      );
      if (here.length === 0) return [];
      const guard = guardFor(file, exposure, newRights);
      if ("obstacle" in guard)
        return [leave(here, guard.obstacle, "Remove that cause, or write the guard by hand.")];
      const { right } = guard;
      const edits = guard.edits.map((edit) => ({ file: path, ...edit }));
      return [
        { findings: here, action: `guard with "${right.name}"`, edits, right, guard: { event, roles } },
      ];
    });
  });
};

/** For `await-access-check`. */
export const addAwaits: Proposer = (project, findings) =>
  [...groupBy(findings, ({ file }) => file)].flatMap(([path, inFile]) => {
    const file = savedFile(project, path);
    const source = file.source();
    if (!source) return [];
    return findMisuses(source).flatMap((misuse): Proposal[] => {
      const finding = inFile.find((found) => isAt(found, misuse.node) && found.subject === misuse.name);
      if (!finding) return [];
      const edits = tighteningAwait(source, misuse)?.map((edit) => ({ file: path, ...edit }));
      if (edits) {
        const awaited = {
          ...locationOf(finding),
          effect: onceAwaited(file, source, misuse),
          roles:
            refusedBy(file, source, misuse.node, false)?.roles ??
            project.lookup().roles.filter((role) => role !== project.adminRole()),
          events: listEvents(project)
            .events.filter(({ ineffective }) =>
              ineffective.some((check) => check.file === path && check.line === finding.line),
            )
            .map(({ event }) => event),
        };
        return [{ findings: [finding], action: `await ${misuse.name}()`, edits, awaited }];
      }
      const isAwait = repairOf(source, misuse)?.kind === "addAwait";
      return [
        leave(
          [finding],
          isAwait ? "awaiting it may give access" : "an await alone does not end it",
          finding.message,
        ),
      ];
    });
  });
