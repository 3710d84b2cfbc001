import type { Gate } from "../frontend/links";
import { offerOf } from "../frontend/offer";
import type { Offers } from "../frontend/offers";
import { matchesGlob } from "../names/pattern";
import { nameViolation } from "../names/schema";
import type { Project } from "../project/project";
import { admitsJust } from "./needed-right";
import { rightsMeantBy } from "./respelling";

/**
 * For each place that emits `event`, the innermost condition before it that lets in just those who are offered the
 * event. It is called a button here, whatever the element. Empty unless every place has one. A page is no button.
 */
export function buttonsOf(project: Project, offers: Offers, event: string): Gate[] {
  const { emits, offeredTo } = offerOf(project, offers, event);
  const isButton = (gate: Gate): boolean => {
    const right = rightOf(gate);
    if (right !== undefined) return !opensPage(project, right) && admitsJust(project, right, offeredTo);
    return gate.question.kind === "admin" && offeredTo.every((role) => role === project.adminRole());
  };
  const buttons = emits.filter(({ roles }) => roles.length > 0).map(({ gates }) => gates.findLast(isButton));
  return buttons.every((button) => button !== undefined) ? buttons : [];
}

/** The one right that `gate` asks for. */
export function rightOf({ question }: Gate): string | undefined {
  const names = question.kind === "right" ? question.patterns.flat() : [];
  return names.length === 1 ? names[0] : undefined;
}

export function opensPage(project: Project, right: string): boolean {
  return project.config.preset === "care" && matchesGlob(project.pageRight("*"), right);
}

/** Whether the undeclared `right` is likely not what its author meant. */
export function isLikelyMistake(project: Project, right: string): boolean {
  const lookup = project.lookup();
  return (
    !lookup.right(right) && (lookup.retired(right) !== undefined || rightsMeantBy(project, right).length > 0)
  );
}

/** Whether another place can check `right` without a finding of its own, once that is declared and granted. */
export function isSafeToShare(project: Project, right: string): boolean {
  return (
    /^[\w.:-]+$/.test(right) &&
    nameViolation(right, project.config) === undefined &&
    !opensPage(project, right) &&
    !isLikelyMistake(project, right)
  );
}
