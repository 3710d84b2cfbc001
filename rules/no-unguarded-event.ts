import { exposuresIn, type Exposure } from "../src/endpoints/events/exposure";
import { formatPattern } from "../src/names/pattern";
import { defineRule } from "../src/plugin/rule";
import { caveat } from "../src/plugin/wording";
import { formatPlace } from "../src/workspace/place";

export const noUnguardedEvent = defineRule({
  name: "no-unguarded-event",
  type: "problem",
  description: "Require a guard on each socket event that the frontend hides from some accounts",
  help: "Any signed-in user can emit any event, whatever the frontend shows them. Check the same right at the top of the handler.",
  hasSuggestions: true,
  messages: {
    none: 'Any account can have "{{event}}" carried out, but the frontend offers it only to {{roles}}: it is emitted in {{emit}}{{gate}}. Guard its handler.{{caveat}}',
    partial:
      'Any account can have "{{event}}" carried out, since its checks do not always refuse, but the frontend offers it only to {{roles}}: it is emitted in {{emit}}{{gate}}. Guard its handler.{{caveat}}',
    addGuard: "Refuse those who fail {{check}} at the top of the handler.",
  },
  outsideFacts: exposuresIn,
  check: (file) =>
    exposuresIn(file).map(({ event, place, protection, offeredTo, emit, gate, guard }) => ({
      at: place,
      subject: event,
      messageId: protection === "partial" ? "partial" : "none",
      data: {
        event,
        roles: offeredTo.join(", "),
        gate: gate ? `, behind ${describeGate(gate)}` : "",
        emit: formatPlace(emit),
        caveat: caveat(file.project.lookup()),
      },
      suggest: guard ? [{ messageId: "addGuard", data: { check: guard.check }, edits: guard.edits }] : [],
    })),
});

function describeGate({ question, page, ...place }: NonNullable<Exposure["gate"]>): string {
  const where = page === undefined ? formatPlace(place) : `the page "${page}"`;
  switch (question.kind) {
    case "right":
      return `the right "${question.patterns.map(formatPattern).join('" or "')}" (${where})`;
    case "role":
      return `the role "${question.name}" (${where})`;
    default:
      return `${question.kind === "admin" ? "isAdmin" : "a check"} (${where})`;
  }
}
