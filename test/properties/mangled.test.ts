import fc from "fast-check";
import { expect, test } from "vitest";
import { audit } from "../../src/audit/audit";
import { listEvents } from "../../src/endpoints/events/inventory";
import { openProject } from "../../src/project/open";
import { contentOf } from "../../src/workspace/tree";
import { lintText } from "../support/eslint";
import { runs, timeout } from "../support/property";
import { filesIn, fixture } from "../support/scratch";

const ROOT = fixture("sample-app");
const SOURCES = Object.entries(filesIn(ROOT))
  .filter(([file]) => /\.(js|vue)$/.test(file))
  .map(([file, bytes]) => ({ file, tokens: String(bytes).match(/"[^"\n]*"|\w+|[^]/g) }));
const VALUES = [
  "null",
  "this",
  "[]",
  "({})",
  "[,]",
  "``",
  "0",
  "isAdmin",
  "hasAccess",
  "undefined",
  "(() => {})",
  "__proto__",
  "constructor",
  "await x",
  "...x",
  "/x/",
  "1n",
  "",
];

const index = fc.noBias(fc.nat(9999));
const mangled = fc
  .tuple(
    fc.noBias(fc.constantFrom(...SOURCES)),
    fc.array(fc.tuple(index, index), { minLength: 1, maxLength: 3 }),
  )
  .map(([{ file, tokens }, swaps]) => {
    // Swapping words for words keeps most results parsable, so that they reach the rules.
    const words = tokens.flatMap((token, at) => (/^["\w]/.test(token) ? [at] : []));
    const choices = [...VALUES, ...words.slice(-20).map((at) => tokens[at])];
    const changed = [...tokens];
    for (const [at, choice] of swaps) changed[words[at % words.length]] = choices[choice % choices.length];
    return { file, text: changed.join("") };
  });

test("no rule crashes on mangled source, and no suggestion breaks it", { timeout }, async () => {
  const project = openProject(ROOT);
  const isFatal = (messages) => messages.some(({ fatal }) => fatal);
  let parsable = 0;
  const options = runs(150);
  await fc.assert(
    fc.asyncProperty(mangled, async ({ file, text }) => {
      const changed = project.with(new Map([[file, contentOf(text)]]));
      const { read, findings } = audit(changed);
      expect(read.migrations).toBe(8);
      expect(findings.filter(({ message }) => message.includes("failed unexpectedly"))).toEqual([]);
      expect(listEvents(changed).events.length).toBeGreaterThan(0);
      const messages = await lintText(ROOT, file, text);
      if (!isFatal(messages)) parsable++;
      for (const { fix } of messages.flatMap(({ suggestions = [] }) => suggestions)) {
        expect(
          isFatal(
            await lintText(ROOT, file, text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1])),
          ),
        ).toBe(false);
      }
    }),
    options,
  );
  expect(parsable / options.numRuns).toBeGreaterThan(0.2);
});
