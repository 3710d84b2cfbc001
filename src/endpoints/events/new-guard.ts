import type { TSESTree } from "@typescript-eslint/utils";
import type { Question } from "../../simulation/user";
import { isGetter } from "../../checks/inference/check";
import type { Edit } from "../../syntax/edit";
import { enclosingClass, functionName, thisBinder } from "../../syntax/names";
import { contains, keyName, parentOf, type FunctionNode } from "../../syntax/nodes";
import { fitsSchema } from "../../names/schema";
import type { Project } from "../../project/project";
import { accountsOf } from "../../project/accounts";
import type { Registration } from "./registrations";
import type { Gate } from "../../frontend/links";

/** The guard that lets in all who are offered the event, at the top of its handler, if it can go there. */
export function guardFor(
  project: Project,
  registration: Registration,
  offeredTo: string[],
  gates: Gate[],
): { check: string; edits: Edit[] } | undefined {
  const { source, call } = registration;
  const fn = call.arguments[1] && source.flow.functionOf(call.arguments[1]);
  if (fn?.body.type !== "BlockStatement" || !canBeGuarded(project, registration, fn)) return undefined;
  const quote = source.textOf(call.arguments[0] ?? call).startsWith("'") ? "'" : '"';
  const check = checkFor(project, offeredTo, gates, quote);
  if (check === undefined) return undefined;

  const statement = `if (!(await this.${check})) throw new Error(${quote}Access denied${quote});`;
  const [head] = (fn.parent.type === "MethodDefinition" ? fn.parent.key : fn).range;
  const makeAsync: Edit[] = fn.async ? [] : [{ range: [head, head], text: "async " }];
  return { check, edits: [...makeAsync, atTopOf(source.text, fn.body, statement)] };
}

function atTopOf(text: string, { range, body: [first] }: TSESTree.BlockStatement, statement: string): Edit {
  const start = range[0] + 1;
  const lead = text.slice(start, first?.range[0] ?? start);
  const lineBreak = /(\r\n|[\r\n])[ \t]*$/.exec(lead)?.[0] ?? " ";
  // A comment on the line of the brace stays on that line.
  const at = start + (/^[ \t]*\/\/.*/.exec(lead)?.[0].length ?? 0);
  return { range: [at, at], text: (at > start && lineBreak === " " ? "\n" : lineBreak) + statement };
}

/** A guard in a function that is also used elsewhere would refuse there too. */
function canBeGuarded({ config }: Project, { source, call }: Registration, fn: FunctionNode): boolean {
  const owner = enclosingClass(fn);
  const binder = fn.type === "ArrowFunctionExpression" ? thisBinder(fn) : fn;
  const member = binder?.type === "PropertyDefinition" ? binder : binder && parentOf(binder);
  const hasChecks =
    Boolean(owner?.superClass) ||
    owner?.body.body.some((own) => config.checks.some(({ name }) => name === keyName(own)));
  const isPlainMethod =
    !fn.generator &&
    !fn.returnType &&
    !(member && "static" in member && member.static) &&
    !(fn.parent.type === "MethodDefinition" && fn.parent.computed);
  const uses = (source.outline.members.get(functionName(fn)) ?? []).filter(
    ({ object }) => object.type === "ThisExpression",
  );
  return (
    Boolean(hasChecks) &&
    member !== undefined &&
    parentOf(member) === owner?.body &&
    isPlainMethod &&
    uses.every((use) => contains(call, use))
  );
}

/** A right that is undeclared or misnamed would bring an error of its own. */
function checkFor(project: Project, offeredTo: string[], gates: Gate[], quote: string): string | undefined {
  const { checks, schema } = project.config;
  const accounts = accountsOf(project);
  const admits = (question: Question): string[] =>
    accounts.filter(({ user }) => user(question)).map(({ role }) => role);
  const seeds = checks.filter((seed) => !isGetter(seed) && seed.module === undefined);
  const rightCheck = seeds.find(({ position }) => position === 0);
  const right = gates
    .flatMap(({ question }) =>
      question.kind === "right" && offeredTo.every((role) => admits(question).includes(role))
        ? question.patterns
        : [],
    )
    .flatMap((pattern) => (pattern.length === 1 ? pattern : []))
    .find(
      (name) => /^[\w.:-]+$/.test(name) && project.holdersOf([name]).length > 0 && fitsSchema(name, schema),
    );
  if (rightCheck && right !== undefined) return `${rightCheck.name}(${quote}${right}${quote})`;
  const adminCheck = seeds.find(({ position }) => position === undefined);
  return adminCheck && offeredTo.every((role) => role === project.adminRole())
    ? `${adminCheck.name}()`
    : undefined;
}
