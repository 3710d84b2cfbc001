import type { SourceFile } from "../src/checks/source-file";
import { consequenceOf } from "../src/mistakes/await-access-check/consequence";
import { lacksAwait, type Misuse } from "../src/mistakes/await-access-check/misuse";
import { findMisuses } from "../src/mistakes/await-access-check/misuses";
import { BETTER_METHODS, repairOf, tighteningAwait } from "../src/mistakes/await-access-check/repairs";
import { defineRule } from "../src/plugin/rule";
import { nameAt, onceAwaited } from "../src/plugin/wording";

export const awaitAccessCheck = defineRule({
  name: "await-access-check",
  type: "problem",
  description: "Require the answer of an access check to be awaited and used",
  help: "A promise is always truthy, so a guard that does not await its check gives every user the same answer. Await the check, and act on what it returns.",
  hasSuggestions: true,
  messages: {
    truthy: "{{name}}() returns a promise, which is always truthy, so {{effect}}. {{refused}} {{advice}}",
    compared: "{{name}}() returns a promise, never true or false, so {{effect}}. {{refused}} {{advice}}",
    sent: "The promise of {{name}}() is sent as {}, which is truthy, so {{effect}}. {{refused}} {{advice}}",
    stored: "The promise of {{name}}() is kept in place of its answer, so {{effect}}. {{refused}} {{advice}}",
    passed:
      "{{method}}() gets the promise of {{name}}(), not its answer, so {{effect}}. {{refused}} {{advice}}",
    then: "The code after {{name}}().then() does not wait, so it runs for every user. {{refused}} {{advice}}",
    unawaited: "The code after {{name}}() does not wait, so it runs for every user. {{refused}} {{advice}}",
    getter:
      "{{code}} is async, so it is always a truthy promise, and {{effect}}. Remove async, or store the awaited answer.",
    uncalled: "{{name}} is not called, and a function is always truthy, so {{effect}}. Call it.",
    ref: "{{code}} is a ref and not the answer in it, so {{effect}}. Read its .value.",
    wrapped:
      "This tests {{holder}} around the answer of {{name}}(). That is always truthy, so {{effect}}. Test its {{member}}.",
    early:
      "The {{member}} of {{name}}() is read from its promise, so it is undefined for every user. Await the call first.",
    list: "An array is truthy even when it is empty or holds only false, so {{effect}}. Test it with some() or every().",
    index: "{{method}}() gives -1 for a user without the right, and -1 is truthy. Use {{better}}().",
    first: "{{method}}() gives 0 for the first right in the list, so > 0 misses its holder. Compare with -1.",
    middleware:
      "The middleware that {{name}}() makes is thrown away, so no user is refused. Pass it to the route.",
    loop: "{{method}}() does not wait for {{name}}(), so the code after the loop runs for every user. Use for…of.",
    callback:
      "{{method}}() sees the promise of {{name}}(), which is always truthy, so every user passes. Await the answers first.",
    discarded:
      "The answer of {{name}}() is thrown away, so no user is refused. Throw or return when it is false.",
    addAwait: "Add await.",
    addValue: "Add .value.",
    useMethod: "Use {{better}}().",
  },
  check(file) {
    const source = file.source();
    if (!source) return [];
    return findMisuses(source).map((misuse) => {
      const { kind, node, name, method = "", member = "" } = misuse;
      const consequence = consequenceOf(source, misuse);
      const repair = repairOf(source, misuse);
      const data = {
        name: nameAt(node, name),
        code: source.textOf(node).replace(/\s+/g, " "),
        method,
        holder: /^\d/.test(member) ? "an array" : "an object",
        member: /^\d/.test(member) ? `[${member}]` : `.${member}`,
        better: BETTER_METHODS.get(method) ?? "",
        effect: consequence ? `every user is ${consequence.everyone}` : "every user gets the same answer",
        ...(lacksAwait(misuse) && {
          refused: onceAwaited(file, source, misuse),
          advice: adviceOn(source, misuse),
        }),
      };
      const suggest = repair ? [{ messageId: repair.kind, data, edits: repair.edits }] : [];
      return { at: node, subject: name, messageId: kind, data, suggest };
    });
  },
});

function adviceOn(source: SourceFile, misuse: Misuse): string {
  if (tighteningAwait(source, misuse)) return "To add the await, run `care-rights-audit fix --tighten`.";
  return repairOf(source, misuse) ? "Add await." : "Await the answer in an async function, and use that.";
}
