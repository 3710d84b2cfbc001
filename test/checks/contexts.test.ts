import { expect, test } from "vitest";
import { auditOf, brief, HELD, project } from "../support/project";

const CONTEXTS = {
  "backend/checker.js": `
    exports.checkerOf = (session) => async (right) => session.hasAccess(right);
    exports.allowed = async (session, right) => session.hasAccess(right);
    exports.finderOf = (session) => (name) => session.files.includes(name);`,
  "backend/context.js": `
    const { checkerOf, allowed, finderOf } = require("./checker");
    const localChecker = (session) => (right) => session.hasAccess(right);
    exports.contextOf = (session) => {
      const shorthand = session.hasAccess.bind(session);
      return {
        imported: checkerOf(session),
        local: localChecker(session),
        bound: session.hasAccess.bind(session),
        partial: allowed.bind(null, session),
        shorthand,
        inline: (right) => session.hasAccess(right),
        renamed: allowed,
        hasAccess: session.hasAccess.bind(session),
        finds: finderOf(session),
        isAdmin: readFlag(session),
        either: checkerOf(session),
      };
    };
    exports.attach = (req) => { req.assigned = checkerOf(req.session); };`,
  "backend/other.js":
    "const lookIn = (box) => (name) => box.has(name);\nexports.other = { either: lookIn(box), isAdmin: lookIn(box) };",
};

test("a check that a factory or bind put into a context is known as one", () => {
  const wrong = [
    ...["imported", "local", "bound", "partial", "shorthand", "assigned"].map(
      (name) => `(context) => { if (!context.${name}("${HELD}")) throw new Error("No"); }`,
    ),
    `(context) => { if (!context.renamed(context.session, "${HELD}")) throw new Error("No"); }`,
    `(_, { partial }) => { if (!partial("${HELD}")) throw new Error("No"); }`,
    `({ inline }) => { if (!inline("${HELD}")) throw new Error("No"); }`,
    `({ hasAccess }) => { if (!hasAccess("${HELD}")) throw new Error("No"); }`,
    '(socket) => { if (!socket.isAdmin()) throw new Error("No"); }',
  ];
  const right = [
    `async (context) => { if (!(await context.local("${HELD}"))) throw new Error("No"); }`,
    '(context) => { if (!context.finds("notes")) throw new Error("No"); }',
    '(given) => { if (!given.either("notes")) throw new Error("No"); }',
    '(local) => { if (!local("notes")) throw new Error("No"); }',
  ];
  const misspelt = 'async (context) => { if (!(await context.partial("tags.edit"))) throw new Error("No"); }';
  const code = [...wrong, ...right, misspelt].map((handler) => `handle(${handler});`).join("\n");
  const found = brief(auditOf(project({ ...CONTEXTS, "backend/use.js": code })));
  expect(found.filter((finding) => /await|unknown/.test(finding))).toEqual([
    ...wrong.map((_, index) => `backend/use.js:${index + 1} await-access-check`),
    `backend/use.js:${wrong.length + right.length + 1} no-unknown-right`,
  ]);
});
