import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { edits } from "../support/edits";
import { comparable, lintAll } from "../support/eslint";
import { auditOf, project } from "../support/project";
import { runs, timeout } from "../support/property";
import { filesIn, scratchFolder, write } from "../support/scratch";

// The cache is kept by root, so a copy starts without one.
const uncachedAudit = (root) => auditOf(write(scratchFolder(), filesIn(root)));

test("a cached and an uncached audit agree after edits", { timeout }, () => {
  fc.assert(
    fc.property(fc.array(edits, { minLength: 2, maxLength: 4 }), (history) => {
      const root = project();
      for (const change of history) expect(auditOf(write(root, change))).toEqual(uncachedAudit(root));
    }),
    runs(40),
  );
});

test("ESLint and the audit agree", { timeout }, async () => {
  await fc.assert(
    fc.asyncProperty(edits, async (change) => {
      const root = project(change);
      expect(await lintAll(root)).toEqual(comparable(uncachedAudit(root)));
    }),
    runs(60),
  );
});

test("skipping files that mention no right changes no result", { timeout }, () => {
  onTestFinished(() => vi.unstubAllEnvs());
  fc.assert(
    fc.property(edits, (change) => {
      const [skipping, readingAll] = ["", "1"].map((value) => {
        vi.stubEnv("CARE_RIGHTS_READ_ALL", value);
        return auditOf(project(change));
      });
      expect(skipping).toEqual(readingAll);
    }),
    runs(60),
  );
});
