import fc from "fast-check";
import { expect, test } from "vitest";
import { FRAMES, STEP_STYLES } from "../support/migration-styles.mjs";
import { stateOf, usePostgres } from "../support/postgres.mjs";
import { catalogueOf } from "../support/project.mjs";
import { runs, timeout } from "../support/property.mjs";
import { migrating, stepFile } from "../support/schema.mjs";

const postgres = usePostgres();

const WEIGHTS = { declare: 30, grant: 30, revoke: 10, rename: 10, delete: 10, role: 10, page: 4, exotic: 1 };

const pick = fc.noBias(fc.nat(999));
const step = fc.record({
  kind: fc.noBias(
    fc.constantFrom(...Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind))),
  ),
  style: pick,
  rights: fc.array(pick, { minLength: 1, maxLength: 3 }),
  role: pick,
  isCareless: pick.map((number) => number % 12 === 11),
});
const sequence = fc.array(fc.record({ frame: pick, steps: fc.array(step, { minLength: 1, maxLength: 2 }) }), {
  minLength: 1,
  maxLength: 6,
});

/** Writes the migrations. Steps mostly name what earlier ones made, and a careless one may name anything. */
function bodiesOf(migrations) {
  const at = (list, number) => list[number % list.length];
  const [rights, roles] = [
    ["a", "b", "c"],
    ["admin", "teacher", "guest"],
  ];
  let made = 0;
  const write = ({ kind, style, isCareless, ...picks }) => {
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
    return `{ ${at(STEP_STYLES[kind](names), style)} }`;
  };
  return migrations.map(({ frame, steps }) => at(FRAMES, frame)(steps.map(write).join("\n")));
}

async function outcomeOf(bodies) {
  const root = migrating(bodies);
  const catalogue = catalogueOf(root);
  const refusal = await postgres.migrate(root);
  const files = bodies.map((_, index) => stepFile(index));
  const ran = refusal ? bodies.slice(0, files.indexOf(refusal.file) + 1) : bodies;
  if (catalogue.gaps.some(({ kind, place }) => kind !== "throws" && files.indexOf(place.file) < ran.length))
    return "incomplete";
  const skipped = catalogue.problems.filter(({ message }) => message.includes("Nobody gets this grant"));
  const blamed = catalogue.problems
    .filter((problem) => !skipped.includes(problem))
    .map(({ place }) => place.file);
  if (refusal) {
    expect(blamed, refusal.error.message).toContain(refusal.file);
    await outcomeOf(ran.slice(0, -1));
    return "refused";
  }
  // A refusal that a migration swallows is reported too.
  expect(blamed.filter((file) => !bodies[files.indexOf(file)].includes("swallowed"))).toEqual([]);
  const state = await postgres.state();
  expect(stateOf(catalogue)).toEqual(state);
  // PostgreSQL accepts a grant that is skipped for lack of its role, and must then lack that role.
  for (const { subject } of skipped) expect(state.roles).not.toContain(subject);
  return "equal";
}

test(
  "the catalogue equals PostgreSQL, names the refused step, or says that it is incomplete",
  { timeout },
  async () => {
    const counts = { equal: 0, refused: 0, incomplete: 0 };
    const options = runs(80);
    await fc.assert(
      fc.asyncProperty(sequence.map(bodiesOf), async (bodies) => {
        counts[await outcomeOf(bodies)]++;
      }),
      options,
    );
    console.info(counts);
    expect(counts.incomplete / options.numRuns).toBeLessThan(0.1);
    expect(counts.equal / options.numRuns).toBeGreaterThan(0.4);
    expect(counts.refused).toBeGreaterThan(0);
  },
);
