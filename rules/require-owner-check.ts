import { missingOwnerChecksIn } from "../src/endpoints/events/owner-checks";
import { defineRule } from "../src/plugin/rule";
import { ANY_TABLE } from "../src/simulation/rows/log";
import { formatPlace } from "../src/workspace/place";

const VERBS = { reads: "read", updates: "change", deletes: "delete" };

export const requireOwnerCheck = defineRule({
  name: "require-owner-check",
  type: "problem",
  description: "Require that an event relates a record that the client chose to the caller",
  help: "Any signed-in user can put any id into an event's payload. Before the handler changes or sends the record, compare its owner with the caller, or ask for a right.",
  messages: {
    missing:
      "With \"{{event}}\", any account can {{verb}} anybody's records in {{table}}: {{field}} picks them in {{access}}. Check first that they are the caller's{{example}}.",
  },
  outsideFacts: missingOwnerChecksIn,
  check: (file) =>
    missingOwnerChecksIn(file).map(({ event, place, access, example }) => ({
      at: place,
      subject: event,
      messageId: "missing",
      data: {
        event,
        verb: VERBS[access.action],
        table: access.table === ANY_TABLE ? "the table that the payload names" : `"${access.table}"`,
        field: access.field === "" ? "the payload" : `the payload's "${access.field}"`,
        access: formatPlace(access),
        example: example === undefined ? "" : `, as "${example}" does`,
      },
    })),
});
