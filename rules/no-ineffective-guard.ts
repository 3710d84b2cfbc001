import { findIneffectiveGuards } from "../src/mistakes/no-ineffective-guard/guards";
import { repairOf } from "../src/mistakes/no-ineffective-guard/repairs";
import { defineRule } from "../src/plugin/rule";

export const noIneffectiveGuard = defineRule({
  name: "no-ineffective-guard",
  type: "problem",
  description: "Require a guard to stop those who fail its check",
  help: "A guard that only says no, or whose error is lost, lets every user go on to the work. Throw or return where the check fails, before the work.",
  hasSuggestions: true,
  messages: {
    reply: "A user who fails {{name}} is turned away, but the work still runs. Return after the refusal.",
    error: "The error for a user who fails {{name}} is never thrown, so the work still runs. Throw it.",
    rejection: "The rejection for a user who fails {{name}} is dropped, so the work still runs. Return it.",
    callback:
      "This return leaves only its callback, so the work still runs for a user who fails {{name}}. Test the answer outside the callback.",
    answer:
      "This return leaves only its callback, so every user gets the same answer, whatever {{name}} says. Use some() or every().",
    helper: "{{name}}() says no but does not throw, so the work after it runs for every user. Make it throw.",
    empty: "This if has an empty body, so {{name}} refuses nobody. Give it its body.",
    swallowed:
      "The refusal of {{name}} is caught and dropped, so the work runs for every user. Throw it again, or return from the catch.",
    inverted: "This refuses those who pass {{name}}, and serves those who fail it. Negate the condition.",
    addReturn: "Return here.",
    addThrow: "Throw the error.",
    removeSemicolon: "Remove the semicolon.",
    negate: "Negate the condition.",
  },
  check(file) {
    const source = file.source();
    return (source ? findIneffectiveGuards(source) : []).map((guard) => {
      const { at, kind, name } = guard;
      const repair = repairOf(guard, file.text);
      const suggest = repair ? [{ messageId: repair.kind, edits: [repair.edit] }] : [];
      return { at, subject: name, messageId: kind, data: { name }, suggest };
    });
  },
});
