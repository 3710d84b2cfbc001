import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { removeScratch, REPOSITORY, scratchFolder } from "../support/scratch";

/** Vitest's global set-up: packs once, which builds too. */
export function setup(project) {
  const folder = scratchFolder();
  execFileSync("npm", ["pack", "--pack-destination", folder], { cwd: REPOSITORY, stdio: "pipe" });
  project.provide("tarball", path.join(folder, fs.readdirSync(folder)[0]));
  return removeScratch;
}
