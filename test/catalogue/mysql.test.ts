import { expect, test } from "vitest";
import { catalogueOf, configFile, migration } from "../support/project";
import { scratchFolder, write } from "../support/scratch";
import { CASES, TABLES } from "./mysql-cases";

const tables = {
  roles: { table: "roles" },
  rights: { table: "rights", deleted: "deletedAt" },
  grants: { table: "grants", right: "rightId" },
};

const after = (body) =>
  catalogueOf(
    write(scratchFolder(), {
      ...configFile({ preset: "sequelize", dialect: "mysql", tables }),
      "migrations/1.js": migration(TABLES),
      "migrations/2.js": migration(body),
    }),
  );

test.each([
  ["a function that only PostgreSQL has", "UPDATE roles SET name = split_part(name, 'o', 1)"],
  ["REPLACE", "REPLACE INTO roles (id, name) VALUES (1, 'a')"],
  [
    "an update of several tables",
    "UPDATE roles, rights SET roles.name = rights.name WHERE roles.id = rights.id",
  ],
  ["MODIFY", "ALTER TABLE roles MODIFY name varchar(2)"],
  ["a variable", "SET @id = 1; DELETE FROM roles WHERE id = @id"],
])("is incomplete after %s", (_, text) => {
  expect(after(`await q.sequelize.query("${text}");`).gaps).toMatchObject([{ kind: "opaque" }]);
});

test.each([
  ["quotes", "\\'"],
  ["comments", "/* "],
])("gives up on a great many %s that are never closed", (_, opening) => {
  const text = `"DELETE FROM roles " + ${JSON.stringify(opening)}.repeat(300000)`;
  expect(after(`await q.sequelize.query(${text});`).gaps[0].reason).toMatch(/steps/);
});

test.each(Object.entries(CASES))("equals MariaDB after %s", (_, [body, expected]) => {
  const { gaps, problems, grants } = after(body);
  expect(gaps).toEqual([]);
  expect(problems.length > 0 ? "fails" : grants.map(({ role, right }) => `${role} ${right}`).sort()).toEqual(
    expected,
  );
});
