import fc from "fast-check";
import { declaring, HELD, migration, MIGRATIONS, UNDECLARED, UNHELD } from "./project";

const RIGHTS = [HELD, UNHELD, UNDECLARED, "misnamed"];
const forEachRight = (text) => RIGHTS.map(text);

/** The texts that each file may have. They depend on each other across files. */
const VERSIONS = {
  [`${MIGRATIONS}/2.js`]: [
    ...forEachRight((right) => declaring({ [right]: ["user"] })),
    migration('await q.bulkInsert("user_right", [{ name: require("../name") }]);'),
  ],
  [`${MIGRATIONS}/3.js`]: [
    migration('await q.bulkDelete("role_right_matching", {});'),
    migration(`await q.bulkUpdate("user_right", { name: "${UNDECLARED}" }, { name: "${UNHELD}" });`),
    migration('await q.bulkInsert("nav_element", [{ path: "tags" }]);'),
  ],
  "backend/db/name.js": [
    ...forEachRight((right) => `module.exports = "${right}";`),
    "module.exports = process.env.NAME;",
  ],
  "backend/rights.js": forEachRight((right) => `export const RIGHT = "${right}";`),
  "backend/guard.js": [
    "export async function may(right) { return hasAccess(right); }",
    "export async function may(right) { if (!(await hasAccess(right))) throw new Error(); }",
    'export const may = (right) => store.getters["auth/checkRight"](right);',
    "export const may = () => true;",
  ],
  "backend/outer.ts": [
    'import { may } from "./guard"; export const allowed = (name: string) => may(name);',
    "export const allowed = Boolean;",
  ],
  "backend/use.js": [
    'import { RIGHT } from "./rights"; import { may } from "./guard"; if (may(RIGHT)) run();',
    'import { RIGHT } from "./rights"; import { allowed } from "./outer"; allowed(RIGHT);',
    'import { allowed } from "./outer";\n// eslint-disable-next-line care-rights/await-access-check\nif (allowed("x.y")) run();',
  ],
  "frontend/Page.vue": forEachRight(
    (right) => `<template><a v-if="$store.getters['auth/isAdmin']" title="${right}" /></template>`,
  ),
  "care-rights.config.json": [
    '{ "ignore": ["frontend"] }',
    '{ "allowedNames": ["mis*"] }',
    '{ "rolePolicy": { "user": { "forbid": ["frontend.*"] } } }',
  ],
};

/** Some files written or deleted. */
export const edits = fc.record(
  Object.fromEntries(
    Object.entries(VERSIONS).map(([file, texts]) => [file, fc.noBias(fc.constantFrom(null, ...texts))]),
  ),
  { requiredKeys: [] },
);
