import { expect, test } from "vitest";
import { Outline } from "../../src/syntax/outline";
import { parseSource } from "../../src/syntax/parse";
import { Memory } from "../../src/checks/memory";
import { contentOf } from "../../src/workspace/tree";
import { lintText, ruleOf } from "../support/eslint";
import { ADMINS_PAGE, GUARD, site, SOCKET_FILE, socketWith, vue, WORK } from "../support/events";
import { HELD } from "../support/project";

const EVERYONES = "frontend.dashboard.notes.view";
const guardOn = (right) => `if (!(await this.hasAccess(${right}))) throw new Error("No");`;

/** Each gives a guarded file for `true`, and for `false` one that differs only in the named place. */
const EDITS = {
  "the handler": (isGuarded) => socketWith({ wipe: (isGuarded ? GUARD : "") + WORK }),
  "a method two calls away": (isGuarded) =>
    socketWith(
      { wipe: `await this.first(); ${WORK}` },
      `first() { return this.second(); } async second() { ${isGuarded ? GUARD : ""} }`,
    ),
  "a constant of the module": (isGuarded) =>
    `const NEEDED = "${isGuarded ? HELD : EVERYONES}";\n${socketWith({ wipe: guardOn("NEEDED") + WORK })}`,
  "a method that the handler does not name, and that sets a field": (isGuarded) =>
    socketWith(
      { wipe: guardOn("this.needed") + WORK },
      `prepare() { this.needed = "${isGuarded ? HELD : EVERYONES}"; }`,
    ),
  "a variable beside the registration": (isGuarded) =>
    `module.exports = class TagSocket extends Socket { init() {
      const needed = "${isGuarded ? HELD : EVERYONES}";
      this.createSocket("wipe", async (data) => { ${guardOn("needed")} ${WORK} });
    } };`,
  "a method that only another file calls": (isGuarded) =>
    socketWith(
      { wipe: `await helpers.prepare(this); ${WORK}` },
      `async inspect() { ${isGuarded ? GUARD : ""} }`,
    ),
};

test.each(Object.entries(EDITS))("findings follow unsaved edits of %s", async (_, version) => {
  const root = site({
    [ADMINS_PAGE]: vue(`<a @click="$socket.emit('wipe')" />`),
    [SOCKET_FILE]: `${version(true)}// saved`,
    "backend/helpers.js": "exports.prepare = async (tagSocket) => { await tagSocket.inspect(); };",
  });
  const reported = [];
  for (const isGuarded of [true, false, true]) {
    const messages = await lintText(root, SOCKET_FILE, version(isGuarded));
    reported.push(messages.map(ruleOf).includes("no-unguarded-event"));
  }
  expect(reported).toEqual([false, true, false]);
});

test("a keystroke in one method has only those judged again that can get to it", () => {
  const memory = new Memory();
  const judgedIn = (typed) => {
    const text = `class A { caller() { this.edited(); } edited() { ${typed} } other() { return 1; } }`;
    const outline = new Outline(parseSource("a.js", contentOf(text)));
    const recall = memory.recallIn(outline, text);
    const judged = [];
    for (const fn of outline.functions) recall("test", fn, () => judged.push(fn.parent.key.name), Boolean);
    return judged;
  };
  expect(judgedIn("a")).toEqual(["caller", "edited", "other"]);
  expect(judgedIn("ab")).toEqual(["caller", "edited"]);
});
