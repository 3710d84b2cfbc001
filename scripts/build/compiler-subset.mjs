import { analyze } from "eslint-scope";
import { parse } from "espree";

/** Gives nodes their methods, such as `getText`. The other bare calls register code fixes and set up logging. */
const SETUP_CALL = "setObjectAllocator";

/**
 * The part of TypeScript's own bundle that `names` need, as an ES module that exports them in `ts`.
 * Loading the whole compiler takes longer than replaying the migrations, and a bundler cannot shake it,
 * because its top level registers the language service.
 */
export function compilerSubset(text, names) {
  const program = parse(text, { ecmaVersion: "latest", range: true });
  const wrapper = program.body.find(({ expression }) => expression?.callee?.body).expression.callee;
  const statements = wrapper.body.body;
  const { variables } = analyze(program, { ecmaVersion: 2022, ignoreEval: true }).acquire(wrapper);

  const definers = new Map();
  const uses = statements.map(() => []);
  for (const { name, identifiers, references } of variables) {
    definers.set(name, name === "module" ? [] : identifiers.map((node) => indexAround(statements, node)));
    for (const { identifier } of references) uses[indexAround(statements, identifier)].push(name);
  }
  statements.forEach((statement, index) => definers.get(filledBy(statement))?.push(index));

  const exported = exportsOf(statements).filter(({ name }) => names.includes(name));
  const kept = new Set([
    statements.findIndex(({ expression }) => expression?.callee?.name === SETUP_CALL),
    ...exported.flatMap(({ local }) => definers.get(local)),
  ]);
  // A set's iterator also visits what is added meanwhile.
  for (const index of kept) for (const name of uses[index]) definers.get(name).forEach((at) => kept.add(at));

  const code = statements.filter((_, index) => kept.has(index)).map(({ range }) => text.slice(...range));
  return [
    text.slice(0, program.body[0].range[0]),
    withoutUnusedMessages(code.join("\n")),
    `export const ts = { ${exported.map(({ name, local }) => `${name}: ${local}`).join(", ")} };`,
  ].join("\n");
}

/**
 * The variable that a statement fills in: `((N) => {…})(N || (N = {}))` or `N.key = …`.
 * The namespaces that `__export` fills stay empty. They serve symbols, which only a type checker makes.
 */
function filledBy({ expression }) {
  if (expression?.type === "AssignmentExpression") return expression.left.object?.name;
  return expression?.arguments?.[0]?.left?.name;
}

/** The table of messages is large, and most are the type checker's. */
function withoutUnusedMessages(code) {
  const used = new Set(code.match(/(?<=\bDiagnostics\.)\w+/g));
  return code.replace(/^ {2}(\w+): diag\(.*\),?\n/gm, (line, name) => (used.has(name) ? line : ""));
}

/** The first `__export` lists the public names, each as `name: () => local`. */
function exportsOf(statements) {
  const { expression } = statements.find(({ expression }) => expression?.callee?.name === "__export");
  return expression.arguments[1].properties.map(({ key, value }) => ({
    name: key.name,
    local: value.body.name,
  }));
}

function indexAround(statements, node) {
  let [low, high] = [0, statements.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (statements[middle].range[1] <= node.range[0]) low = middle + 1;
    else high = middle;
  }
  return low;
}
