import { spawnSync } from "node:child_process";

/** Runs npm in `cwd`, and gives all that it printed. */
export function npm(cwd, command, ...args) {
  const options = { cwd, encoding: "utf8" };
  const { status, stdout, stderr } = spawnSync("npm", [command, "--no-audit", "--no-fund", ...args], options);
  if (status !== 0) throw new Error(`npm ${command} failed:\n${stdout}${stderr}`);
  return stdout + stderr;
}
