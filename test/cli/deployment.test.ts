import { expect, test } from "vitest";
import { difference } from "../../src/audit/diff/difference";
import { isUnsafe } from "../../src/audit/diff/deployment";
import { openProject } from "../../src/project/open";
import { diffText } from "../../src/reporters/diff-text";
import { colors } from "../../src/reporters/terminal";
import {
  configFile,
  declaring,
  migration,
  MIGRATIONS,
  project,
  UNDECLARED,
  UNHELD,
} from "../support/project";
import { filesIn, write } from "../support/scratch";

const sql = (text) => migration(`await q.sequelize.query(${JSON.stringify(text)});`);
const INSERT = `INSERT INTO role_right_matching ("userRoleId", "userRightName") SELECT id, '${UNHELD}' FROM user_role WHERE name = 'guest'`;
const [GRANT, GRANT_IF_NEW] = [sql(INSERT), sql(`${INSERT} ON CONFLICT DO NOTHING`)];
const REVOKE = sql(`DELETE FROM role_right_matching WHERE "userRightName" = '${UNHELD}'`);
const HELD_BY_GUEST = { kind: "grant", name: UNHELD, detail: "guest" };

const at = (name) => `${MIGRATIONS}/${name}`;
const open = (files) =>
  openProject(project(Object.fromEntries(Object.entries(files).map(([name, text]) => [at(name), text]))));

function compare(base, head, tip = base) {
  const result = difference(open(base), open(head), open(tip));
  return {
    ...result,
    ...result.deployment,
    isUnsafe: isUnsafe(result.deployment),
    text: diffText(result, colors(false)),
  };
}

test("a back-dated grant survives a revocation only where that is deployed", () => {
  expect(compare({ "5.js": REVOKE }, { "3.js": GRANT, "5.js": REVOKE })).toMatchObject({
    isUnsafe: true,
    backdated: [{ file: at("3.js"), before: at("5.js") }],
    onlyDeployed: [HELD_BY_GUEST],
    onlyFresh: [],
    text: expect.stringContaining(`Only on a deployed database: guest holds ${UNHELD}`),
  });
});

test("a back-dated revocation has no effect on a fresh database", () => {
  expect(compare({ "5.js": GRANT }, { "3.js": REVOKE, "5.js": GRANT }).onlyFresh).toEqual([HELD_BY_GUEST]);
});

test("pages and descriptions count too", () => {
  const rewrite = (text) => sql(`UPDATE user_right SET description = '${text}' WHERE name = '${UNHELD}'`);
  const [addPage, hidePages] = [
    sql("INSERT INTO nav_element (path) VALUES ('tags')"),
    sql("UPDATE nav_element SET admin = true"),
  ];
  const deployed = { "5.js": rewrite("late"), "6.js": hidePages };
  expect(compare(deployed, { ...deployed, "3.js": rewrite("early"), "4.js": addPage }).onlyDeployed).toEqual([
    { kind: "description", name: UNHELD, detail: "early" },
    { kind: "page", name: "tags" },
  ]);
});

test("a back-dated migration whose order does not matter is named, and passes", () => {
  const deployed = { "5.js": declaring({ [UNDECLARED]: [] }) };
  expect(compare(deployed, { ...deployed, "3.js": GRANT })).toMatchObject({
    isUnsafe: false,
    text: expect.stringContaining("3.js sorts before"),
  });
});

test.each([
  ["title", "3-allow.js", GRANT],
  ["extension", "3-grant.cjs", GRANT],
  ["number and comments", "4-grant.js", `// Guests\n${GRANT}`],
])("a migration with another %s runs again, and fails on its own rows", (_, name, text) => {
  const result = compare({ "3-grant.js": GRANT }, { [name]: text });
  expect(result).toMatchObject({
    isUnsafe: true,
    editedMigrations: [],
    renamed: [{ from: at("3-grant.js"), to: at(name) }],
    failures: [{ database: "deployed", file: at(name), message: expect.stringContaining("already holds") }],
    text: expect.stringContaining("run them again"),
  });
  expect(result.text).not.toContain("never runs");
});

test("a renamed migration that adds a column fails when it runs again", () => {
  const table = migration('await q.createTable("note", { id: Sequelize.INTEGER });');
  const column = migration('await q.addColumn("note", "title", Sequelize.STRING);');
  expect(
    compare({ "2.js": table, "3.js": column }, { "2.js": table, "4.js": column }).failures,
  ).toMatchObject([{ database: "deployed", file: at("4.js") }]);
});

test("a back-dated migration that needs a later one's column fails on a fresh database", () => {
  const table = migration('await q.createTable("note", { id: Sequelize.INTEGER });');
  const [rename, column] = ['renameColumn("note", "id", "key")', 'removeColumn("note", "key")'].map((call) =>
    migration(`await q.${call};`),
  );
  const deployed = { "2.js": table, "5.js": rename };
  expect(compare(deployed, { ...deployed, "4.js": column }).failures).toMatchObject([
    { database: "fresh", file: at("4.js") },
  ]);
});

test("a renamed migration that can run twice passes, unless a later one undid it", () => {
  expect(compare({ "3.js": GRANT_IF_NEW }, { "4.js": GRANT_IF_NEW })).toMatchObject({
    isUnsafe: false,
    editedMigrations: [],
  });
  expect(
    compare({ "3.js": GRANT_IF_NEW, "5.js": REVOKE }, { "4.js": GRANT_IF_NEW, "5.js": REVOKE }).onlyDeployed,
  ).toEqual([HELD_BY_GUEST]);
});

test("a branch that is sound by itself fails on what the tip has gained", () => {
  expect(compare({}, { "6.js": GRANT }, { "5.js": GRANT })).toMatchObject({
    findings: { added: [] },
    failures: [{ database: "deployed", file: at("6.js") }],
  });
  expect(compare({}, { "4.js": GRANT_IF_NEW }, { "5.js": GRANT }).failures).toMatchObject([
    { database: "fresh", file: at("5.js") },
  ]);
});

test("a migration that the tip has already, by a cherry-pick, does not run again", () => {
  expect(compare({}, { "5.js": GRANT }, { "5.js": GRANT }).isUnsafe).toBe(false);
});

test("an order that cannot be replayed is said to be unchecked, and such a renaming fails", () => {
  const opaque = migration("await q.sequelize.query(process.env.SQL);");
  expect(compare({ "5.js": REVOKE }, { "3.js": opaque, "5.js": REVOKE }).text).toContain(
    "check the effect yourself",
  );
  expect(compare({ "3.js": opaque }, { "4.js": opaque })).toMatchObject({
    isUnsafe: true,
    opaque: [at("4.js")],
  });
});

test("migrations that move to another folder keep their names, and so are neither new nor edited", () => {
  const base = project({ [at("5.js")]: GRANT });
  const moved = Object.entries(filesIn(base)).map(([file, bytes]) => [file.replace(MIGRATIONS, "db"), bytes]);
  const head = write(project({ [MIGRATIONS]: null }), {
    ...Object.fromEntries(moved),
    ...configFile({ migrations: "db" }),
  });
  const { editedMigrations, deployment } = difference(openProject(base), openProject(head));
  expect([editedMigrations, deployment.renamed, isUnsafe(deployment)]).toEqual([[], [], false]);
});
