import type { Lookup } from "../src/catalogue/lookup";
import { offer } from "../src/names/nearest";
import { formatPattern } from "../src/names/pattern";
import { defineRule } from "../src/plugin/rule";
import { caveat, describe, hasWildcard, PLAIN_NAME, respellings } from "../src/plugin/wording";

export const noUnknownRight = defineRule({
  name: "no-unknown-right",
  type: "problem",
  description: "Disallow references to rights that no migration declares",
  help: "Admins pass every check, so a misspelt or undeclared right goes unnoticed until it locks a real user out. Correct the name, or declare the right with `care-rights-audit add`.",
  hasSuggestions: true,
  messages: {
    unknown:
      "No migration declares {{right}}, so every non-admin is refused.{{offer}} To declare it, run `care-rights-audit add {{name}} --description TEXT --roles ROLES`.{{caveat}}",
    unmatched:
      "No declared right matches {{right}}, so every non-admin is refused. Correct the name, or declare the rights with care-rights-audit add.{{caveat}}",
    renamed:
      'The right {{right}} was renamed in {{migration}}, so every non-admin is refused. Write "{{successor}}".',
    removed:
      "The right {{right}} was removed in {{migration}}, so every non-admin is refused. Check another right, or declare it again with care-rights-audit add.{{offer}}{{caveat}}",
    replace: 'Replace with "{{name}}".',
  },
  check(file) {
    const lookup = file.project.lookup();
    return file
      .references()
      .known.filter((reference) => lookup.matching(reference.pattern).length === 0 && !hasWildcard(reference))
      .map((reference) => {
        const name = formatPattern(reference.pattern);
        const { messageId, candidates, ...history } =
          reference.pattern.length > 1
            ? ({ messageId: "unmatched", candidates: [] } as const)
            : explain(lookup, name);
        return {
          at: reference.node,
          subject: name,
          messageId,
          data: {
            ...history,
            right: describe(reference),
            name: PLAIN_NAME.test(name) ? name : "NAME",
            offer: offer([...candidates]),
            caveat: caveat(lookup),
          },
          suggest: respellings(file, reference, [...candidates]),
        };
      });
  },
});

interface Explanation {
  messageId: "unknown" | "renamed" | "removed";
  candidates: string[];
  migration?: string;
  successor?: string;
}

function explain(lookup: Lookup, name: string): Explanation {
  const retired = lookup.retired(name);
  if (!retired) return { messageId: "unknown", candidates: lookup.names.nearest(name) };
  const { migration, renamedTo: successor } = retired;
  return successor !== undefined && lookup.right(successor)
    ? { messageId: "renamed", candidates: [successor], migration, successor }
    : { messageId: "removed", candidates: lookup.names.nearest(name), migration };
}
