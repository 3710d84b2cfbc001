import { findLooseMatches } from "../src/mistakes/exact-right-match/loose-matches";
import { formatPattern } from "../src/names/pattern";
import { defineRule } from "../src/plugin/rule";
import { caveat, describe, everyone, hasWildcard } from "../src/plugin/wording";

export const exactRightMatch = defineRule({
  name: "exact-right-match",
  type: "problem",
  description: "Require rights to be compared by their whole name",
  help: "Rights match exactly. A comparison by prefix, substring, regular expression or folded case lets in the holders of other rights, and a wildcard matches nothing. Check each right by its full name.",
  messages: {
    loose:
      "This compares rights by {{by}}, so the holder of another right can pass. Compare whole names, with === or includes() on the list.",
    wildcard:
      "{{right}} has a wildcard, but rights match exactly, so {{everyone}} is refused. Check each right by its full name.{{caveat}}",
  },
  check(file) {
    const source = file.source();
    if (!source) return [];
    const lookup = file.project.lookupIfAny();
    const loose = findLooseMatches(source, lookup);
    const wildcards = file
      .ownReferences()
      .filter((reference) => hasWildcard(reference) && !lookup?.matching(reference.pattern).length);
    return [
      ...loose.map(({ node, by }) => ({ at: node, subject: by, messageId: "loose" as const, data: { by } })),
      ...wildcards.map((reference) => ({
        at: reference.node,
        subject: formatPattern(reference.pattern),
        messageId: "wildcard" as const,
        data: {
          right: describe(reference),
          everyone: everyone(file.project),
          caveat: lookup ? caveat(lookup, "rights", reference.pattern) : "",
        },
      })),
    ];
  },
});
