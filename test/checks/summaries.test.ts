import { expect, test } from "vitest";
import { Summaries } from "../../src/checks/summaries";
import { expressionOf } from "../../src/values/callees";
import { Cache } from "../../src/workspace/cache";
import { contentOf } from "../../src/workspace/tree";
import { auditOf, brief, HELD, project } from "../support/project";
import { write } from "../support/scratch";

test("a file that has not changed is summarised again once a function that it calls becomes a check", () => {
  const root = project({
    "backend/first.js": "exports.owns = async (socket) => socket.isOwner;",
    "backend/second.js": `const { owns } = require("./first");
      exports.mayOpen = (socket) => owns(socket);
      exports.mayEdit = (socket) => socket.hasAccess("${HELD}");`,
    "backend/third.js": 'const { mayOpen } = require("./second"); if (mayOpen(socket)) run();',
  });
  expect(brief(auditOf(root))).toEqual([]);
  write(root, { "backend/first.js": `exports.owns = async (socket) => socket.hasAccess("${HELD}");` });
  expect(brief(auditOf(root))).toEqual(["backend/third.js:1 await-access-check"]);
});

test("a summary does not keep the tree of its file in memory", () => {
  const content = contentOf("exports.may = (socket, right) => socket.hasAccess(right);");
  const [{ returns }] = new Summaries(new Cache()).of("a.js", content)(() => true).functions;
  expect(returns.map(({ callee }) => [callee.name, expressionOf(callee)])).toEqual([
    ["hasAccess", undefined],
  ]);
});
