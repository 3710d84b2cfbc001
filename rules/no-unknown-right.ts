import type { Lookup } from "../src/catalogue/lookup";
import type { Edit } from "../src/syntax/edit";
import { stringValue } from "../src/syntax/nodes";
import { findBadArguments, type BadArgument } from "../src/mistakes/no-unknown-right/bad-arguments";
import { findGetterSlips } from "../src/mistakes/no-unknown-right/misspelt-getters";
import type { Reference } from "../src/checks/references";
import type { SourceFile } from "../src/checks/source-file";
import { nearest, offer } from "../src/names/nearest";
import { formatPattern } from "../src/names/pattern";
import { defineRule, type Report } from "../src/plugin/rule";
import {
  caveat,
  declarers,
  describe,
  everyone,
  hasWildcard,
  nameAt,
  PLAIN_NAME,
  respellings,
} from "../src/plugin/wording";
import type { ProjectFile } from "../src/project/project-file";

const messages = {
  unknown:
    "No {{declarers}} declares {{right}}, so {{everyone}} is refused.{{offer}} To declare it, run `care-rights-audit add {{name}} --description TEXT --roles ROLES`.{{caveat}}",
  unmatched:
    "No declared right matches {{right}}, so {{everyone}} is refused. Correct the name, or declare the rights with care-rights-audit add.{{caveat}}",
  renamed:
    'The right {{right}} was renamed in {{migration}}, so {{everyone}} is refused. Write "{{successor}}".',
  removed:
    "The right {{right}} was removed in {{migration}}, so {{everyone}} is refused. Check another right, or declare it again with care-rights-audit add.{{offer}}{{caveat}}",
  missing: "{{check}}() is given no right, so {{everyone}} is refused. Pass the name of one.",
  misplaced:
    '{{check}}() does not take a right in this position, so "{{right}}" is never checked, and its holders are refused. {{advice}}',
  several:
    "{{check}}() checks one right at a time, so not each of these is asked for, and holders are refused or others let in. Call it once for each right.",
  member:
    'There is no "{{member}}" here, so {{check}}() is given undefined, and {{everyone}} is refused.{{offer}}',
  getter: 'The store has no getter "{{written}}", so {{effect}}. Write "{{meant}}".',
  replace: 'Replace with "{{name}}".',
  swap: "Swap the arguments.",
};

type Finding = Report<keyof typeof messages>;

export const noUnknownRight = defineRule({
  name: "no-unknown-right",
  type: "problem",
  description: "Disallow references to rights that no migration declares",
  help: "A misspelt or undeclared right goes unnoticed until it locks a real user out. Correct the name, or declare the right with `care-rights-audit add`.",
  hasSuggestions: true,
  messages,
  check(file) {
    const lookup = file.project.lookup();
    const source = file.source();
    if (!source) return [];
    const badArguments = findBadArguments(source);
    // What stands in the right's place is not meant as one.
    const displaced = new Set(badArguments.map((bad) => bad.kind === "misplaced" && bad.place));
    // A configured check may take roles as well as rights.
    const isRole = ({ pattern, checkedAt }: Reference): boolean =>
      lookup.roles.includes(formatPattern(pattern)) &&
      !source.checkCalls.some(
        ({ call, callee }) => checkedAt.includes(call) && source.seedOf(callee)?.isAssumed,
      );
    const unknown = file
      .ownReferences()
      .filter((reference) => lookup.matching(reference.pattern).length === 0 && !hasWildcard(reference))
      .filter((reference) => !displaced.has(reference.node) && !isRole(reference));
    return [
      ...unknown.map((reference) => reportReference(file, lookup, reference)),
      ...badArguments.map((bad) => reportArgument(source, bad)),
      ...reportGetters(file, source),
    ].map((report) => ({
      ...report,
      data: { ...report.data, everyone: everyone(file.project), declarers: declarers(file.project) },
    }));
  },
});

function reportReference(file: ProjectFile, lookup: Lookup, reference: Reference): Finding {
  const name = formatPattern(reference.pattern);
  const { messageId, candidates, ...history }: Explanation =
    reference.pattern.length > 1 ? { messageId: "unmatched", candidates: [] } : explain(lookup, name);
  return {
    at: reference.node,
    subject: name,
    messageId,
    data: {
      ...history,
      right: describe(reference),
      name: PLAIN_NAME.test(name) ? name : "NAME",
      offer: offer(candidates),
      caveat: caveat(lookup),
    },
    suggest: respellings(file, reference, candidates),
  };
}

interface Explanation {
  messageId: "unknown" | "unmatched" | "renamed" | "removed";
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

function reportArgument(source: SourceFile, bad: BadArgument): Finding {
  const { kind, node, name } = bad;
  const report = { at: node, subject: `${kind} ${name}`, messageId: kind };
  const check = nameAt(bad.call, name);
  if (bad.kind === "misplaced") {
    const { right, place, index } = bad;
    const advice =
      index === undefined ? "Use a check that takes a right." : `Pass it as argument ${index + 1}.`;
    const edits: Edit[] = place
      ? [
          { range: place.range, text: source.textOf(node) },
          { range: node.range, text: source.textOf(place) },
        ]
      : [];
    return {
      ...report,
      data: { check, right, advice },
      suggest: place ? [{ messageId: "swap", edits }] : [],
    };
  }
  if (bad.kind !== "member") return { ...report, data: { check } };
  const candidates = nearest(bad.member, bad.members);
  const key =
    node.type === "MemberExpression" && !node.computed && node.property.name === bad.member
      ? node.property
      : undefined;
  return {
    ...report,
    data: { check, member: bad.member, offer: offer(candidates) },
    suggest: candidates.flatMap((text) =>
      key && /^[a-z_$][\w$]*$/i.test(text)
        ? [{ messageId: "replace", data: { name: text }, edits: [{ range: key.range, text }] }]
        : [],
    ),
  };
}

function reportGetters({ project }: ProjectFile, source: SourceFile): Finding[] {
  const slips = findGetterSlips(source, project.config.checks, project.checkIndex().stores);
  return slips.map(({ node, written, meant, repair }) => {
    const effect =
      meant.position === undefined
        ? "this is undefined, and no admin counts as one"
        : "calling it throws for every user";
    const edit: Edit = { range: [node.range[0] + 1, node.range[1] - 1], text: repair };
    return {
      at: node,
      subject: `getter ${written}`,
      messageId: "getter",
      data: { written, effect, meant: meant.name },
      suggest:
        repair && stringValue(node) !== undefined
          ? [{ messageId: "replace", data: { name: repair }, edits: [edit] }]
          : [],
    };
  });
}
