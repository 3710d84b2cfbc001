import { build } from "../../scripts/build/build.mjs";

/** Vitest's global set-up: builds the bundle, which the tests of the command run. */
export async function setup(project) {
  await build();
  // Throwing would end the watch.
  project.onTestsRerun(() => build().catch((error) => console.error(error.message)));
}
