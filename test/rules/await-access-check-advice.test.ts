import { expect, test } from "vitest";
import { auditOf, declaring, HELD, migration, MIGRATIONS, project } from "../support/project";

const READ_ONLY = "frontend.dashboard.tags.readOnly";
const CAN = `this.hasAccess("${HELD}")`;
const LIMITED = `this.hasAccess("${READ_ONLY}")`;
const NO = 'throw new Error("No");';
const FIX = "To add the await, run `care-rights-audit fix --tighten`.";

const ALLOWED = "so every user is allowed. Once awaited, it refuses";
const REFUSED = "so every user is refused. Once awaited, it refuses only";

const cases = [
  ["a guard", `if (!${CAN}) ${NO}`, `${ALLOWED} guest, mentor, student and user. ${FIX}`],
  ["the admin check", `if (!this.isAdmin()) return;`, `${ALLOWED} every non-admin. ${FIX}`],
  [
    "a check of another file that lets owners in",
    `if (this.owns(data.row.userId)) run(); else this.sendToast("Not allowed");`,
    `${ALLOWED} every non-admin, except the owner. ${FIX}`,
  ],
  [
    "a right that all hold",
    `if (!this.hasAccess("backend.socket.tag.list.me")) ${NO}`,
    `${ALLOWED} no role. ${FIX}`,
  ],
  [
    "a right from the request",
    `if (!this.hasAccess(data.right)) ${NO}`,
    `${ALLOWED} those who fail it. ${FIX}`,
  ],
  [
    "a helper that throws",
    `this.demand("${HELD}"); run();`,
    `runs for every user. Once awaited, it refuses guest, mentor, student and user. ${FIX}`,
  ],
  [
    "a refusal after the work",
    `if (${CAN}) return run(); ${NO}`,
    `${ALLOWED} guest, mentor, student and user. ${FIX}`,
  ],
  [
    "a right that only sounds restricting",
    `if (!${LIMITED}) ${NO}`,
    `${ALLOWED} mentor, student, teacher and user. ${FIX}`,
  ],
  ["a restriction", `if (${LIMITED}) ${NO}`, `${REFUSED} admin and guest. Add await.`],
  ["a restriction that returns", `if (${LIMITED}) return; run();`, `${REFUSED} admin and guest. Add await.`],
  [
    "a restriction in a variable",
    `const is = ${LIMITED}; if (is) ${NO}`,
    `${REFUSED} admin and guest. Add await.`,
  ],
  [
    "a negating wrapper",
    `if (this.lacks("${HELD}")) ${NO}`,
    `${REFUSED} guest, mentor, student and user. Add await.`,
  ],
  [
    "a comparison with true",
    `if (${CAN} !== true) ${NO}`,
    `${REFUSED} guest, mentor, student and user. Add await.`,
  ],
  [
    "a comparison with false",
    `if (${CAN} === false) ${NO}`,
    `${ALLOWED} guest, mentor, student and user. ${FIX}`,
  ],
  [
    "work behind a comparison with true",
    `if (${CAN} === true) run();`,
    `${REFUSED} guest, mentor, student and user. Add await.`,
  ],
  [
    "an early return that may be either",
    `if (this.isAdmin()) return; run();`,
    "so every user gets the same answer. Once awaited, it is false for every non-admin. Add await.",
  ],
  [
    "a promise that is also chained",
    `const can = ${CAN}; if (!can) ${NO} can.then(log);`,
    "Await the answer in an async function, and use that.",
  ],
];

const files = {
  [`${MIGRATIONS}/2-more.js`]: declaring({ [READ_ONLY]: ["guest"] }),
  "backend/webserver/Socket.js": `module.exports = class Socket {
    async owns(id) { return (await this.isAdmin()) || id === this.userId; }
    async lacks(right) { return !(await this.hasAccess(right)); }
    async demand(right) { if (!(await this.hasAccess(right))) ${NO} }
  };`,
  "backend/webserver/sockets/tag.js": [
    ...cases.map(([, body], index) => `class Tag${index} extends Socket { async save(data) { ${body} } }`),
    'const Socket = require("../Socket");',
  ].join("\n"),
};
const messagesIn = (more) =>
  auditOf(project({ ...files, ...more }))
    .findings.filter(({ rule }) => rule === "await-access-check")
    .map(({ message }) => message);

test("a missing await says what happens now, and whom it refuses once it is added", () => {
  const messages = messagesIn({});
  expect(cases.map(([name, , ending], index) => [name, messages[index]?.slice(-ending.length)])).toEqual(
    cases.map(([name, , ending]) => [name, ending]),
  );
});

test("it names no roles where a gap may hide a grant of that right, and still does for the others", () => {
  const grant = `if (process.env.DEMO) await q.bulkInsert("role_right_matching", [{ userRoleId: 3, userRightName: "${HELD}" }]);`;
  const [guard, admin] = messagesIn({ [`${MIGRATIONS}/3-demo.js`]: migration(grant) });
  expect(guard).toContain("it refuses those who fail it.");
  expect(admin).toContain("it refuses every non-admin.");
});
