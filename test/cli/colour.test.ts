import path from "node:path";
import { expect, test } from "vitest";
import { command, project } from "../support/project";
import { read, scratchFolder, write } from "../support/scratch";

const ESCAPE = "\u001b";

function onTerminal() {
  const folder = write(scratchFolder(), { "terminal.cjs": "process.stdout.isTTY = true;" });
  return { NODE_OPTIONS: `--require ${JSON.stringify(path.join(folder, "terminal.cjs"))}` };
}

test.each([
  ["a terminal", true, onTerminal()],
  ["a terminal with NO_COLOR", false, { ...onTerminal(), NO_COLOR: "1" }],
  ["a dumb terminal", false, { ...onTerminal(), TERM: "dumb" }],
  ["a pipe", false, { CI: "" }],
  ["a pipe in CI", false, { CI: "true" }],
  ["a pipe with FORCE_COLOR", false, { FORCE_COLOR: "1" }],
])("colour on %s: %s", async (_, isColoured, env) => {
  const { stdout } = await command(project(), [], env);
  expect(stdout).toContain("Read 1 migration");
  expect(stdout.includes(ESCAPE)).toBe(isColoured);
});

test("a file gets no colour, even from a terminal", async () => {
  const root = project();
  await command(root, ["--output", "report.txt"], onTerminal());
  expect(read(root, "report.txt")).toContain("Read 1 migration");
  expect(read(root, "report.txt")).not.toContain(ESCAPE);
});
