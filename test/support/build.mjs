import fs from "node:fs";
import path from "node:path";
import { build } from "../../scripts/build/build.mjs";
import { DIST } from "../../scripts/build/layout.mjs";

/** Vitest's global set-up. In watch mode it builds again before each run. */
export async function setup(project) {
  await build();
  project.onTestsRerun(() =>
    build().catch((error) => {
      // Throwing would end the watch, and the old build must not pass for the new source.
      console.error(error.message);
      fs.rmSync(path.join(DIST, "src"), { recursive: true, force: true });
    }),
  );
}
