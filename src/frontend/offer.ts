import { isWhollyUnknown } from "../values/strings";
import { matchesPattern } from "../names/pattern";
import type { Project } from "../project/project";
import { getOrCreate } from "../workspace/collections";
import type { Gate } from "./links";
import type { Offers } from "./offers";
import type { Emit } from "./graph/reached-emits";

/** To whom the frontend offers one event. */
export interface Offer {
  offeredTo: string[];
  emits: Emit[];
  /** Set where some accounts are offered it and an ordinary one is not: its most open emit, and what hides that. */
  hidden?: { emit: Emit; gates: Gate[] };
}

const known = new WeakMap<Offers, Map<string, Offer>>();

export function offerOf(project: Project, offers: Offers, event: string): Offer {
  const byEvent = getOrCreate(known, offers, () => new Map<string, Offer>());
  return getOrCreate(byEvent, event, () => findOffer(project, offers, event));
}

function findOffer(project: Project, offers: Offers, event: string): Offer {
  const { roles } = project.lookup();
  const emits = offers.emits.filter(({ event: sent }) =>
    sent.length === 1 ? sent[0] === event : matchesPattern(sent, event, 0) && !isWhollyUnknown(sent),
  );
  const offeredTo = roles.filter((role) => emits.some((emit) => emit.roles.includes(role)));
  const baseRole = project.baseRole();
  const ordinary = baseRole === undefined ? roles.filter((role) => role !== project.adminRole()) : [baseRole];
  const withheld = ordinary.filter((role) => !offeredTo.includes(role));
  const [emit] = emits.toSorted((a, b) => b.roles.length - a.roles.length);
  const gates = emit?.gates.filter(({ closedTo }) => closedTo.some((role) => withheld.includes(role))) ?? [];
  // Of several gates, the narrowest explains the most.
  gates.sort((a, b) => b.closedTo.length - a.closedTo.length);
  return {
    offeredTo,
    emits,
    ...(emit && offeredTo.length > 0 && withheld.length > 0 && { hidden: { emit, gates } }),
  };
}
