import type { Reference } from "../src/checks/references";
import type { SourceFile } from "../src/checks/source-file";
import { findBadArguments, type BadArgument } from "../src/mistakes/no-unknown-right/bad-arguments";
import { likelyMeant } from "../src/mistakes/no-unknown-right/likely-meant";
import { findMisspeltGetters, type MisspeltGetter } from "../src/mistakes/no-unknown-right/misspelt-getters";
import { getterEdits, memberEdits, swapEdits } from "../src/mistakes/no-unknown-right/repairs";
import { unknownAmong } from "../src/mistakes/no-unknown-right/unknown-references";
import { misspellingsOf, offer } from "../src/names/nearest";
import { formatPattern } from "../src/names/pattern";
import { defineRule, type Report } from "../src/plugin/rule";
import * as say from "../src/plugin/wording";
import { unlessListed } from "../src/project/listed-grants";
import type { ProjectFile } from "../src/project/project-file";

const messages = {
  unknown: "No {{declarers}} declares {{right}}, so {{everyone}} is refused{{unless}}. {{advice}}{{caveat}}",
  unmatched:
    "No declared right matches {{right}}, so {{everyone}} is refused. Correct the name, or declare the rights with `care-rights-audit add`.{{caveat}}",
  renamed: '{{right}} was renamed in {{migration}}, so {{everyone}} is refused. Write "{{successor}}".',
  removed:
    "{{right}} was removed in {{migration}}, so {{everyone}} is refused{{unless}}. {{advice}}{{caveat}}",
  missing: "{{check}}() is given no right, so {{everyone}} is refused. Pass the name of one.",
  misplaced:
    '{{check}}() takes no right in this position, so the holders of "{{right}}" are refused. {{advice}}',
  several:
    "{{check}}() checks only one of these rights, so the wrong users pass. Call it once for each right.",
  member:
    'There is no "{{member}}" here, so {{check}}() gets undefined, and {{everyone}} is refused.{{offer}}',
  getter: 'The store has no getter "{{written}}", so {{effect}}. Write "{{meant}}".',
  replace: 'Replace with "{{name}}".',
  swap: "Swap the arguments.",
};

type Finding = Report<keyof typeof messages>;

export const noUnknownRight = defineRule({
  name: "no-unknown-right",
  type: "problem",
  description: "Disallow references to rights that no migration declares",
  help: "A misspelt or undeclared right goes unnoticed until it locks a real user out. Correct the name, or declare the right with `care-rights-audit fix`.",
  hasSuggestions: true,
  messages,
  check(file) {
    const { project } = file;
    const [lookup, source] = [project.lookup(), file.source()];
    if (!source) return [];
    const badArguments = findBadArguments(source);
    const named = file.ownReferences().filter((reference) => !say.hasWildcard(reference));
    return [
      ...unknownAmong(named, source, lookup, badArguments).map((unknown) => reportReference(file, unknown)),
      ...badArguments.map((bad) => reportArgument(source, bad)),
      ...findMisspeltGetters(source, project.config.checks, project.checkIndex().stores).map(reportGetter),
    ].map((report) => ({
      ...report,
      data: { ...report.data, everyone: say.everyone(project), declarers: say.declarers(project) },
      suggest: report.suggest?.filter(({ edits }) => edits.length > 0) ?? [],
    }));
  },
});

function reportReference(file: ProjectFile, reference: Reference): Finding {
  const { project } = file;
  const [lookup, name] = [project.lookup(), formatPattern(reference.pattern)];
  const report = { at: reference.node, subject: name };
  const data = { right: say.describe(reference), caveat: say.caveat(lookup, "rights", reference.pattern) };
  if (reference.pattern.length > 1) return { ...report, messageId: "unmatched", data };

  const meant = likelyMeant(lookup, name);
  const { migration, renamedTo: successor = "" } = lookup.retired(name) ?? {};
  const advice = say.didYouMeanRight(project, meant) ?? say.howToDeclare(project, name);
  return {
    ...report,
    messageId: migration === undefined ? "unknown" : meant.includes(successor) ? "renamed" : "removed",
    data: { ...data, advice, successor, migration: migration ?? "", unless: unlessListed(project, name) },
    suggest: say.respellings(file, reference, meant),
  };
}

function reportArgument(source: SourceFile, bad: BadArgument): Finding {
  const { kind, node, name } = bad;
  const report = { at: node, subject: `${kind} ${name}`, messageId: kind };
  const check = say.nameAt(bad.call, name);
  if (bad.kind === "misplaced") {
    const { right, place, index } = bad;
    const advice =
      index === undefined ? "Use a check that takes a right." : `Pass it as argument ${index + 1}.`;
    const edits = place ? swapEdits(source, place, node) : [];
    return { ...report, data: { check, right, advice }, suggest: [{ messageId: "swap", edits }] };
  }
  if (bad.kind !== "member") return { ...report, data: { check } };
  const candidates = misspellingsOf(bad.member, bad.members);
  return {
    ...report,
    data: { check, member: bad.member, offer: offer(candidates) },
    suggest: candidates.map((meant) => ({
      messageId: "replace",
      data: { name: meant },
      edits: memberEdits(node, bad.member, meant),
    })),
  };
}

function reportGetter(getter: MisspeltGetter): Finding {
  const { node, written, meant, repair } = getter;
  const effect = meant.position === undefined ? "no admin counts as one" : "calling it throws for every user";
  return {
    at: node,
    subject: `getter ${written}`,
    messageId: "getter",
    data: { written, effect, meant: meant.name },
    suggest: [{ messageId: "replace", data: { name: repair }, edits: getterEdits(getter) }],
  };
}
