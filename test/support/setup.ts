import { afterAll } from "vitest";
import { removeScratch, scratchFolder } from "./scratch";

// What the product reads from the environment is the same for every caller of the tests.
const INHERITED = /^(CARE_RIGHTS_|PG|POSTGRES_|GIT_|(NO|FORCE)_COLOR$|DATABASE_URL$)/;
for (const name of Object.keys(process.env)) if (INHERITED.test(name)) delete process.env[name];
Object.assign(process.env, { CI: "true", TERM: "xterm", CARE_RIGHTS_CACHE_DIR: scratchFolder() });

afterAll(removeScratch);
