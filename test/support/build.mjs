import { build } from "../../scripts/build/build.mjs";

/** Vitest's global set-up. In watch mode it builds again before each run. */
export async function setup(project) {
  await build();
  project.onTestsRerun(build);
}
