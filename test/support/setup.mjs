import { afterAll } from "vitest";
import { removeScratch, scratchFolder } from "./scratch.mjs";

process.env.CARE_RIGHTS_CACHE_DIR = scratchFolder();
delete process.env.DATABASE_URL;

afterAll(removeScratch);
