import { posix } from "node:path";
import { exposuresIn } from "../src/endpoints/events/exposure";
import { defineRule } from "../src/plugin/rule";
import { caveat, listed } from "../src/plugin/wording";
import { addAdvice, NewRights } from "../src/suggestions/needed-right";
import { guardFor } from "../src/suggestions/new-guard";
import { formatPlace } from "../src/workspace/place";

/** Who is offered an event rests on all of these. */
const SUBJECTS = ["roles", "rights", "grants", "pages"] as const;

export const noUnguardedEvent = defineRule({
  name: "no-unguarded-event",
  type: "problem",
  description: "Require a guard on each socket event that the frontend hides from some accounts",
  help: "Any signed-in user can emit any event, whatever the frontend shows them. `care-rights-audit fix --tighten` adds a guard that serves just the roles that are offered the event.",
  hasSuggestions: true,
  messages: {
    none: 'Any account can call "{{event}}", but {{emit}} offers it only to {{roles}}. To guard it, run `care-rights-audit fix --tighten`.{{caveat}}',
    partial:
      'Any account can get past the checks of "{{event}}", but {{emit}} offers it only to {{roles}}. To guard it, run `care-rights-audit fix --tighten`.{{caveat}}',
    addGuard: 'Refuse all but {{roles}} with the right "{{right}}".{{add}}',
  },
  outsideFacts: exposuresIn,
  check: (file, inAudit) =>
    exposuresIn(file).map((exposure) => {
      const { event, place, protection, offeredTo, emit } = exposure;
      const roles = listed(offeredTo);
      // The audit shows no suggestions.
      const guard = inAudit ? undefined : guardFor(file, exposure, new NewRights(file.project));
      return {
        at: place,
        subject: event,
        messageId: protection === "partial" ? "partial" : "none",
        data: {
          event,
          roles,
          emit: formatPlace({ ...emit, file: posix.basename(emit.file) }),
          caveat: SUBJECTS.map((subject) => caveat(file.project.lookup(), subject)).find(Boolean) ?? "",
        },
        suggest:
          guard && "edits" in guard
            ? [
                {
                  messageId: "addGuard",
                  data: { roles, right: guard.right.name, add: addAdvice(guard.right) },
                  edits: guard.edits,
                },
              ]
            : [],
      };
    }),
});
