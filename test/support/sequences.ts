import assert from "node:assert/strict";
import fc from "fast-check";
import { edgeStep, FORGETS_TRANSACTION, HANDLERS, RACES } from "./migration-edges";
import { FRAMES, STEP_STYLES } from "./migration-styles";
import { stateOf } from "./postgres";
import { catalogueOf } from "./project";
import { migrating, stepFile } from "./schema";

const WEIGHTS = {
  declare: 30,
  grant: 30,
  revoke: 10,
  rename: 10,
  delete: 10,
  role: 10,
  page: 4,
};
const EDGE_WEIGHTS = { ...WEIGHTS, exotic: 1, edge: 45 };

const pick = fc.noBias(fc.nat(999));
const stepOf = (weights) =>
  fc.record({
    kind: fc.noBias(
      fc.constantFrom(...Object.entries(weights).flatMap(([kind, weight]) => Array(weight).fill(kind))),
    ),
    style: pick,
    rights: fc.array(pick, { minLength: 1, maxLength: 3 }),
    role: pick,
    wrapper: pick,
    choices: fc.array(pick, { minLength: 40, maxLength: 40 }),
    isCareless: pick.map((number) => number % 12 === 11),
  });
const sequenceOf = (isOrdinary) => {
  const steps = fc.array(stepOf(isOrdinary ? WEIGHTS : EDGE_WEIGHTS), { minLength: 1, maxLength: 2 });
  const migrations = fc.array(fc.record({ frame: pick, steps }), { minLength: 1, maxLength: 6 });
  return fc.record({ isOrdinary: fc.constant(isOrdinary), migrations });
};

/** One step that is not modelled hides all that follow it, so a third of the sequences have none, and no race. */
export const sequence = fc.noBias(fc.oneof(sequenceOf(true), { arbitrary: sequenceOf(false), weight: 2 }));

/** Writes the migrations. Steps mostly name what earlier ones made, and a careless one may name anything. */
export function bodiesOf({ isOrdinary, migrations }, lists) {
  const wrappers = isOrdinary
    ? HANDLERS
    : [...HANDLERS, ...RACES, ...(lists.hasPool ? [FORGETS_TRANSACTION] : [])];
  const at = (list, number) => list[number % list.length];
  const [rights, roles] = [
    ["a", "b", "c"],
    ["admin", "teacher", "guest"],
  ];
  let made = 0;
  const write = ({ kind, style, isCareless, wrapper, choices, ...picks }) => {
    const fresh = () => `r.${"xyz"[made % 3]}${made++}`;
    const known = (number) => at(isCareless ? [...rights, "nothing"] : rights, number);
    const chosen = picks.rights.map(kind === "declare" && !isCareless ? fresh : known);
    const names = {
      rights: isCareless ? chosen : [...new Set(chosen)],
      role: at(isCareless ? [...roles, "nobody"] : roles, picks.role),
      fresh: isCareless ? known(picks.role) : fresh(),
      newRole: isCareless ? at(roles, style) : `role${made++}`,
    };
    if (kind === "declare") rights.push(...names.rights);
    if (kind === "role") roles.push(names.newRole);
    if (kind === "rename") rights.splice(rights.indexOf(names.rights[0]), 1, names.fresh);
    let drawn = 0;
    const from = (list) => at(list, at(choices, drawn) + Math.floor(drawn++ / choices.length));
    const text = kind === "edge" ? edgeStep(from, lists) : at(STEP_STYLES[kind](names), style);
    const isWrapped = wrapper % 10 < (kind === "edge" ? 5 : 2);
    return `{ ${isWrapped ? at(wrappers, Math.floor(wrapper / 10))(text) : text} }`;
  };
  return migrations.map(({ frame, steps }) => at(FRAMES, frame)(steps.map(write).join("\n")));
}

/** Throws where the catalogue differs from PostgreSQL in silence. The migrations before a gap or a refusal must agree too. */
export async function outcomeOf(postgres, bodies, isOrdinary = false) {
  const root = migrating(bodies);
  const catalogue = catalogueOf(root);
  const files = bodies.map((_, index) => stepFile(index));
  const before = async (file, outcome) => {
    const earlier = bodies.slice(0, Math.max(0, files.indexOf(file)));
    if (earlier.length > 0) await outcomeOf(postgres, earlier);
    return outcome;
  };
  const gap = catalogue.gaps.find(({ kind }) => kind !== "throws");
  const isFaulty = catalogue.problems.length > 0;
  assert.ok(!gap || !isOrdinary || isFaulty, `ordinary code is not understood: ${gap?.reason}`);
  if (gap) return before(gap.place.file, "incomplete");

  const refusal = await postgres.migrate(root);
  const skipped = catalogue.problems.filter(({ message }) => message.includes("Nobody gets this grant"));
  const blamed = catalogue.problems.filter((problem) => !skipped.includes(problem));
  const bodyOf = (file) => bodies[files.indexOf(file)];
  if (refusal) {
    // After a migration that is reported and leaves the catalogue incomplete, nothing is promised.
    const isBlamed = [...blamed, ...catalogue.gaps].some(
      ({ place }) => place.file === refusal.file || (catalogue.gaps.length > 0 && place.file < refusal.file),
    );
    assert.ok(
      isBlamed || bodyOf(refusal.file).includes("aside"),
      `no finding in ${refusal.file}: ${refusal.error.message}`,
    );
    return before(refusal.file, isBlamed ? "refused" : "unpredicted");
  }
  const alarm = blamed.find(({ place }) => !/careless|swallowed/.test(bodyOf(place.file)));
  assert.ok(!alarm, `false alarm in ${alarm?.place.file}: ${alarm?.message}`);
  if (catalogue.gaps.length > 0) return "incomplete";
  const state = await postgres.state();
  // A description may be unknown, and decides nothing.
  const comparable = (facts) => ({
    ...facts,
    rights: facts.rights.map((text) =>
      /description\\?"?(: | = )(?!["']|excluded)/.test(bodies) ? text.split(" ")[0] : text,
    ),
  });
  assert.deepEqual(comparable(stateOf(catalogue)), comparable(state));
  // PostgreSQL accepts a grant that is skipped for lack of its role, and must then lack that role or get it later.
  for (const { subject, message } of skipped)
    assert.ok(!state.roles.includes(subject) || message.includes("later"));
  return "equal";
}
