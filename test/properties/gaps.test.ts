import fc from "fast-check";
import { expect, test } from "vitest";
import { renew } from "../../src/audit/baseline";
import { openProject } from "../../src/project/open";
import { auditOf, migration, MIGRATIONS } from "../support/project";
import { runs, timeout } from "../support/property";
import { copyOf, write } from "../support/scratch";

const NOTES = 'await q.createTable("memo", { text: Sequelize.STRING });';

/** Migrations that cannot be followed, and that show no way to a role or a right. */
const UNRELATED_GAPS = [
  migration('await q.bulkInsert("nav_element", [{ path: "extra", component: process.env.PAGE }]);'),
  migration(
    `${NOTES} await q.bulkInsert("user_right", [{ name: "frontend.extra.memo.edit", description: process.env.TEXT }]);`,
  ),
  migration(
    `${NOTES} if (process.env.DEMO) await q.bulkInsert("user_right", [{ name: "frontend.extra.memo.view" }]);`,
  ),
  migration(`${NOTES} await q.sequelize.query("DO $$ BEGIN DELETE FROM memo; END $$");`),
  "module.exports = { async up(q) { await q.dropTable('memo' } };",
];

const UNREADABLE = [
  "hasAccess(",
  `isAdmin; ${"[".repeat(30_000)}`,
  `export const font = "${"QUJD".repeat(600_000)}";`,
  'this.createSocket("memoSave", ;',
  Buffer.from([0xff, 0xfe, 0x00]),
];

const troubles = fc.oneof(
  fc
    .tuple(
      fc.constantFrom("20250101090150", "20250215000000", "20990101000000"),
      fc.constantFrom(...UNRELATED_GAPS),
    )
    .map(([time, text]) => [`${MIGRATIONS}/${time}-extra.js`, text]),
  fc.tuple(
    fc.constantFrom("backend/extra.js", "backend/webserver/sockets/extra.js", "frontend/src/extra.js"),
    fc.constantFrom(...UNREADABLE),
  ),
);

const identities = ({ findings }) =>
  findings.map(({ rule, holder, subject }) => `${rule} ${holder} ${subject}`);

test("an unrelated gap or an unreadable file takes no other finding away", { timeout }, () => {
  const before = identities(auditOf(copyOf("sample-app")));
  expect(before.join()).toContain("no-unguarded-event");
  fc.assert(
    fc.property(troubles, ([file, text]) => {
      const after = identities(auditOf(copyOf("sample-app", { [file]: text })));
      expect(before.filter((finding) => !after.includes(finding))).toEqual([]);
    }),
    runs(40),
  );
});

test.each([
  [
    "a gap that can affect anything",
    { [`${MIGRATIONS}/2099-extra.js`]: migration("await q.sequelize.query(process.env.SQL);") },
  ],
  [
    "an unreadable entry of the frontend",
    { "frontend/src/components/Dashboard.vue": "<script>isAdmin(</script>" },
  ],
  ["an unreadable page", { "frontend/src/components/dashboard/Reviews.vue": "<script>isAdmin(</script>" }],
  ["an unreadable base class", { "backend/webserver/Socket.js": "hasAccess(" }],
  [
    "rules that are turned off",
    { "care-rights.config.json": '{ "rules": { "role-policy": "off", "policy-has-right": "off" } }' },
  ],
])("pruning drops nothing because of %s", (_, changes) => {
  const root = copyOf("sample-app");
  const { baseline, known } = renew(openProject(root), auditOf(root), undefined, () => true);
  write(root, changes);
  expect(renew(openProject(root), auditOf(root), baseline, () => false)).toMatchObject({ dropped: 0, known });
});
