import { expect, test } from "vitest";
import { compareEvents } from "../../src/audit/diff/events";
import { auditOf, command, commandJson, commit, configFile, HELD, project } from "../support/project";
import { write } from "../support/scratch";

// What the audit, `diff` and `show` say about socket events.

const SOCKET = "backend/webserver/sockets/tag.js";
const GUARD = `if (!(await this.hasAccess("${HELD}"))) throw new Error("refused");`;
const socket = (guards) => ({
  [SOCKET]: `module.exports = class TagSocket extends Socket {\ninit() {\n${Object.entries(guards)
    .map(
      ([event, guard]) =>
        `this.createSocket("${event}", async (data) => { ${guard} await this.models.tag.add(data); });\n`,
    )
    .join("")}} };`,
});
const FRONTEND = {
  "frontend/src/main.js": 'import App from "./App.vue";\ncreateApp(App).mount("#app");',
  "frontend/src/App.vue": `<template><a v-if="$store.getters['auth/checkRight']('${HELD}')" @click="$socket.emit('edit')" /></template>`,
};

test("diff leads with a lost guard, which counts as a warning", async () => {
  const root = commit(project(socket({ edit: GUARD, list: "", old: "" })));
  write(root, socket({ edit: "", list: GUARD, add: "" }));
  const [{ status, events }, text, markdown] = await Promise.all([
    commandJson(root, ["diff", "HEAD"]),
    command(root, ["diff", "HEAD", "--fail-on", "warning"]),
    command(root, ["diff", "HEAD", "--format", "markdown"]),
  ]);
  expect(events).toEqual({
    added: ["add"],
    removed: ["old"],
    changed: [
      { event: "edit", before: "guarded", after: "none" },
      { event: "list", before: "none", after: "guarded" },
    ],
  });
  expect([status, text.status]).toEqual([0, 1]);
  expect(text.stdout).toMatch(/^Guards that were lost\n {2}edit .*tag\.js:3 .*\n\n/);
  expect(markdown.stdout).toMatch(/^## .*\n\n1 event lost a guard.*\n\n### Guards that were lost/);
});

test.each([
  ["a second handler without the guard", ["guarded"], ["none", "guarded"], 1],
  ["a guard that now covers one branch", ["guarded"], ["partial"], 1],
  ["a handler that can no longer be followed", ["guarded"], ["unknown"], 0],
  ["a handler that could not be followed before", ["unknown"], ["none"], 0],
])("whether a guard was lost: %s", (_, before, after, lost) => {
  const events = (protections) => protections.map((protection) => ({ event: "edit", protection }));
  const difference = compareEvents(events(before), events(after));
  expect([difference.events.changed.length, difference.lostGuards.length]).toEqual([1, lost]);
});

test("show lists what a role can call without being offered it", async () => {
  const root = project({ ...FRONTEND, ...socket({ edit: "", purge: GUARD }) });
  expect((await command(root, ["show", "guest"])).stdout).toMatch(
    /offered them\n {2}edit .* offered to admin, teacher\n(?!.*purge)/,
  );
  expect((await commandJson(root, ["show", "guest,teacher"])).unofferedEvents).toMatchObject([
    { event: "purge", isEmitted: false },
  ]);
});

test("missing guards come after the errors, and before other warnings", async () => {
  const root = project({ ...FRONTEND, ...socket({ edit: "" }), "z.js": `if (hasAccess("${HELD}")) run();` });
  expect((await command(root)).stdout.match(/^\d+ [a-z ]+$/gm)).toEqual([
    "1 error",
    "1 missing guard",
    "3 warnings",
  ]);
});

test("the audit says when the frontend cannot be followed, unless the rule is off", () => {
  const gaps = (files) =>
    auditOf(project({ ...socket({ edit: "" }), ...files })).notes.filter(({ message }) =>
      message.includes("frontend"),
    );
  expect(gaps({})).toHaveLength(1);
  expect([gaps(FRONTEND), gaps(configFile({ rules: { "no-unguarded-event": "off" } }))]).toEqual([[], []]);
});
