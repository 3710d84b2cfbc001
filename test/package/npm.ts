import { spawnSync } from "node:child_process";

/** Runs npm in `cwd`, and gives all that it printed. */
export function npm(cwd, command, ...args) {
  const options = { cwd, encoding: "utf8" };
  // `npm run --silent` would hand its level down.
  const flags = ["--no-audit", "--no-fund", "--loglevel=notice"];
  const { status, stdout, stderr } = spawnSync("npm", [command, ...flags, ...args], options);
  if (status !== 0) throw new Error(`npm ${command} failed:\n${stdout}${stderr}`);
  return stdout + stderr;
}
