import { locationOf, type Location } from "../audit/types";
import type { Project } from "../project/project";
import { savedFile } from "../project/project-file";
import { canConvert } from "../suggestions/conversion";
import { asUnreadable } from "../syntax/failure";
import { templateProblem } from "../syntax/template";
import { UserError } from "../workspace/errors";
import { comparePlaces } from "../workspace/place";
import type { Additions } from "./additions";
import { requireComplete, requireParsable, type FileChange } from "./changes";
import { candidatesIn, conversionSteps, type Candidate } from "./conversions";
import { Draft } from "./draft";

export interface ConvertPlan extends Additions {
  converted: (Location & { right: string })[];
  skipped: (Location & { reason: string })[];
  changes: FileChange[];
  warnings: string[];
}

/** Works out how the `isAdmin` decisions in `files` become checks of rights. It writes nothing. */
export function planConvert(project: Project, files: string[]): ConvertPlan {
  if (!canConvert(project)) {
    throw new UserError(
      "convert is for CARE's layout only: it needs an admin role, and names each right after a socket or a dashboard page.",
    );
  }
  requireComplete(project);
  const found = files.map((path) => examine(project, path));
  const steps = conversionSteps(
    project,
    found.flatMap(({ candidates }) => candidates),
  );
  const draft = Draft.of(project, "replace_is_admin").with(steps);
  const { changes, additions } = draft;
  requireParsable(
    project,
    draft.project,
    changes.map(({ file }) => file),
  );
  return {
    rights: additions.rights,
    grants: additions.grants,
    converted: steps
      .flatMap(({ places, right }) => places.map((place) => ({ place, right: right.name })))
      .sort((a, b) => comparePlaces(a.place, b.place))
      .map(({ place, right }) => ({ ...locationOf(place), right })),
    skipped: found.flatMap(({ skipped }) => skipped),
    changes,
    warnings: steps.flatMap(({ warnings }) => warnings),
  };
}

function examine(
  project: Project,
  path: string,
): { candidates: Candidate[]; skipped: ConvertPlan["skipped"] } {
  const file = savedFile(project, path);
  const unread = (line: number, why: string): ReturnType<typeof examine> => ({
    candidates: [],
    skipped: [{ file: path, line, reason: `it was not read: ${why}` }],
  });
  const error = project.tree.read(path)?.error;
  if (error !== undefined) return unread(1, error);
  try {
    const source = file.isRelevant() ? file.source() : undefined;
    const candidates = source ? candidatesIn(file, source) : [];
    const skipped = candidates.flatMap(({ place, conversion }) =>
      "obstacle" in conversion ? { ...locationOf(place), reason: conversion.obstacle } : [],
    );
    const problem = source && templateProblem(source.parsed);
    if (problem) skipped.push({ file: path, line: problem.line, reason: problem.message });
    return { candidates, skipped };
  } catch (thrown) {
    const { line, message } = asUnreadable(thrown);
    return unread(line, message);
  }
}
