import { formatPattern } from "../src/names/pattern";
import { nameViolation, repairs } from "../src/names/schema";
import { defineRule, type Report } from "../src/plugin/rule";
import { describe, didYouMeanRight, everyone, hasWildcard, respellings } from "../src/plugin/wording";
import { rightsMeantBy } from "../src/suggestions/respelling";

export const rightNameFormat = defineRule({
  name: "right-name-format",
  type: "problem",
  description: "Enforce the naming schema of rights",
  help: "The name of a right says where it is checked. One that breaks the schema is hard to find and easy to misspell, and a misspelt right refuses every non-admin. `care-rights-audit fix` renames it in the code and in a new migration.",
  hasSuggestions: true,
  messages: {
    format: "{{right}} breaks the naming schema: {{violation}} {{advice}}",
    replace: 'Replace with "{{name}}".',
  },
  check(file) {
    const { schema } = file.project.config;
    const lookup = file.project.lookupIfAny();
    const judge = (name: string, right: string, at: Report["at"]): Report<"format">[] => {
      const violation = nameViolation(name, file.project.config);
      if (violation === undefined) return [];
      const advice =
        didYouMeanRight(file.project, rightsMeantBy(file.project, name)) ??
        `Such a name gets misspelt, which refuses ${everyone(file.project)}. To rename it, run \`care-rights-audit fix\`.`;
      return [
        {
          at,
          subject: name,
          messageId: "format",
          data: { right, violation, advice },
        },
      ];
    };

    const inMigrations = (lookup?.in(file.path).spellings ?? []).flatMap(({ name, place }) =>
      judge(name, `"${name}"`, place),
    );
    const inCode = file
      .ownReferences()
      .filter((reference) => reference.pattern.length === 1 && !hasWildcard(reference))
      .flatMap((reference) => {
        const name = formatPattern(reference.pattern);
        // Respelling a live right in the code alone would break the check.
        const better = (): string[] =>
          lookup?.right(name)
            ? []
            : repairs(name, schema).filter((repaired) => !lookup || lookup.right(repaired));
        return judge(name, describe(reference), reference.node).map((report) => ({
          ...report,
          suggest: respellings(file, reference, better()),
        }));
      });
    return [...inMigrations, ...inCode];
  },
});
