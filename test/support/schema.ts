import { migration, MIGRATIONS } from "./project";
import { fixture, read, scratchFolder, write } from "./scratch";

/** What the migrations of the catalogue's tests start with. */
const HELPERS = `const { Op, QueryTypes } = require("sequelize");
const stamps = { createdAt: new Date(), updatedAt: new Date() };
const right = (name, description = "") => ({ name, description, ...stamps });
const grant = (userRoleId, userRightName) => ({ userRoleId, userRightName, ...stamps });
`;

/** Roles 1 to 3 are admin, teacher and guest. Teacher holds "a" and "b", guest holds "a", and nobody "c". */
const SEED = `
  await q.bulkInsert("user_role", [{ name: "admin", deleted: false, ...stamps }]);
  await q.bulkInsert("user_role", ["teacher", "guest"].map((name) => ({ ...stamps, name })));
  await q.bulkInsert("user_right", ["a", "b", "c"].map((name) => right(name, "about " + name)));
  await q.bulkInsert("role_right_matching", [grant(2, "a"), grant(2, "b"), grant(3, "a")]);`;

export const stepFile = (index) => `${MIGRATIONS}/2-${String(index).padStart(3, "0")}.js`;

/** A project with the sample app's tables, a few rows, and one migration for each of `bodies`. */
export function migrating(bodies, files = {}) {
  return write(scratchFolder(), {
    [`${MIGRATIONS}/0-tables.js`]: read(
      fixture("clean-app"),
      `${MIGRATIONS}/20250101090000-create-tables.js`,
    ),
    [`${MIGRATIONS}/1-seed.js`]: migration(SEED, HELPERS),
    ...Object.fromEntries([bodies].flat().map((body, index) => [stepFile(index), migration(body, HELPERS)])),
    ...files,
  });
}
