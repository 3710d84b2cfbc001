import fc from "fast-check";
import { expect, test } from "vitest";
import { listsOf } from "../support/migration-edges";
import { usePostgres } from "../support/postgres";
import { runs, timeout } from "../support/property";
import { bodiesOf, outcomeOf, sequence } from "../support/sequences";

const postgres = usePostgres(process.env.PROPERTY_DATABASE);

test(
  "the catalogue equals PostgreSQL, names the refused step, or says that it is incomplete",
  { timeout },
  async () => {
    const counts = { equal: 0, refused: 0, incomplete: 0, unpredicted: 0 };
    const options = runs(60);
    const lists = await listsOf(postgres);
    await fc.assert(
      fc.asyncProperty(
        sequence.map((drawn) => [bodiesOf(drawn, lists), drawn.isOrdinary]),
        async ([bodies, isOrdinary]) => {
          counts[await outcomeOf(postgres, bodies, isOrdinary)]++;
        },
      ),
      options,
    );
    console.info(counts);
    expect(counts.incomplete / options.numRuns).toBeLessThan(0.5);
    expect(counts.equal / options.numRuns).toBeGreaterThan(0.15);
    expect(counts.refused).toBeGreaterThan(0);
  },
);
