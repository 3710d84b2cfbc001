import { posix } from "node:path";
import { refusedEventsIn } from "../src/endpoints/events/refused";
import { defineRule } from "../src/plugin/rule";
import { caveat, listed } from "../src/plugin/wording";
import { formatPlace } from "../src/workspace/place";

export const noRefusedEvent = defineRule({
  name: "no-refused-event",
  type: "problem",
  description: "Disallow offering an event to a role that its handler refuses",
  help: "These users see a button or a page that cannot work for them. Check the same right in the frontend and in the handler.",
  messages: {
    refused:
      '{{emit}} offers "{{event}}" to {{roles}}, but this handler always refuses them. Check the same right in both places.{{caveat}}',
  },
  outsideFacts: refusedEventsIn,
  check: (file) =>
    refusedEventsIn(file).map(({ event, place, emit, roles }) => ({
      at: place,
      subject: event,
      messageId: "refused",
      data: {
        event,
        roles: listed(roles),
        emit: formatPlace({ ...emit, file: posix.basename(emit.file) }),
        caveat: caveat(file.project.lookup(), "grants"),
      },
    })),
});
