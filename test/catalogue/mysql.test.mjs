import { expect, test } from "vitest";
import { catalogueOf, configFile, migration } from "../support/project.mjs";
import { scratchFolder, write } from "../support/scratch.mjs";
import { CASES, TABLES } from "./mysql-cases.mjs";

const tables = {
  roles: { table: "roles" },
  rights: { table: "rights", deleted: "deletedAt" },
  grants: { table: "grants", right: "rightId" },
};

test.each(Object.entries(CASES))("equals MariaDB after %s", (_, [body, expected]) => {
  const { gaps, problems, grants } = catalogueOf(
    write(scratchFolder(), {
      ...configFile({ preset: "sequelize", dialect: "mysql", tables }),
      "migrations/1.js": migration(TABLES),
      "migrations/2.js": migration(body),
    }),
  );
  expect(gaps).toEqual([]);
  expect(problems.length > 0 ? "fails" : grants.map(({ role, right }) => `${role} ${right}`).sort()).toEqual(
    expected,
  );
});
