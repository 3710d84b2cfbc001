import type { Finding } from "../../audit/types";
import { removalOf } from "../../mistakes/prefer-has-access/rewrite";
import { savedFile } from "../../project/project-file";
import { canConvert } from "../../suggestions/conversion";
import { groupBy } from "../../workspace/collections";
import { placeKey } from "../../workspace/place";
import { candidatesIn, conversionSteps, type Candidate } from "../conversions";
import { leave, type Proposal, type Proposer } from "./proposal";

const BY_HAND = "Check a right there by hand, or disable the rule on that line.";

/** For `prefer-has-access`. */
export const replaceAdminChecks: Proposer = (project, findings) => {
  const byPlace = groupBy(findings, placeKey);
  const findingsAt = (...places: Candidate["place"][]): Finding[] =>
    places.flatMap((place) => byPlace.get(placeKey(place)) ?? []);
  const proposals: Proposal[] = [];
  const convertible: Candidate[] = [];
  for (const path of new Set(findings.map(({ file }) => file))) {
    const file = savedFile(project, path);
    const source = file.source();
    for (const candidate of source ? candidatesIn(file, source) : []) {
      const { place, decision, conversion } = candidate;
      const here = findingsAt(place);
      if (here.length === 0) continue;
      const isRedundant = !decision.isPending && project.adminRole() !== undefined;
      const removal =
        isRedundant && decision.redundantOperand ? removalOf(file.text, decision.redundantOperand) : [];
      const edits = removal.map((edit) => ({ file: path, ...edit }));
      if (edits.length > 0) proposals.push({ findings: here, action: "remove the redundant isAdmin", edits });
      else if (!canConvert(project))
        proposals.push(leave(here, "rights are named only in CARE's layout, with an admin role", BY_HAND));
      else if ("obstacle" in conversion)
        proposals.push(leave(here, conversion.obstacle, decision.isPending ? "Await it first." : BY_HAND));
      else convertible.push(candidate);
    }
  }
  const converted = conversionSteps(project, convertible).map(({ places, ...step }) => ({
    ...step,
    findings: findingsAt(...places),
    action: `check "${step.right.name}"`,
  }));
  return [...proposals, ...converted];
};
