import fs from "node:fs";
import path from "node:path";
import { UserError } from "../workspace/errors";
import { findRoot } from "../workspace/root";
import { statOf } from "../workspace/storage";
import type { Invocation } from "./invocation";

/** The invocation for a command that takes its root as an argument too. */
export function rootedAt(invocation: Invocation, folder: string | undefined): Invocation {
  const { options } = invocation;
  if (folder === undefined) return invocation;
  if (options.root !== undefined && options.root !== folder)
    throw new UserError("Give the root once: as the argument or with --root.");
  return invocation.at(folder);
}

/** What the audit's arguments ask for. A lone folder names the project around it. Anything else limits the findings. */
export function scopeOf(
  invocation: Invocation,
  operands: string[],
): { invocation: Invocation; paths?: string[] } {
  const [first] = operands;
  if (first === undefined || (operands.length === 1 && statOf(first)?.isDirectory()))
    return { invocation: rootedAt(invocation, first) };
  const isRootGiven = invocation.options.root !== undefined;
  const rooted = isRootGiven ? invocation : invocation.at(rootAround(operands));
  const paths = operands.map((operand) => {
    const file = rooted.pathOf(operand);
    if (!fs.existsSync(path.resolve(rooted.root, file))) throw new UserError(`${operand} does not exist.`);
    return file;
  });
  return { invocation: rooted, paths };
}

/** The one project that `operands` are in. A file that is in none, such as a README above it, has no findings. */
function rootAround(operands: string[]): string {
  const found = operands
    .filter((operand) => fs.existsSync(operand))
    .flatMap((operand) => findRoot(path.resolve(operand)) ?? []);
  const [outermost, ...others] = found.sort((a, b) => a.length - b.length);
  if (outermost === undefined) {
    const missing = operands.find((operand) => !fs.existsSync(operand));
    if (missing !== undefined && !findRoot(process.cwd())) throw new UserError(`${missing} does not exist.`);
    return ".";
  }
  const stranger = others.find((root) => path.relative(outermost, root).startsWith(".."));
  if (stranger !== undefined)
    throw new UserError(
      `These files are in two projects, ${outermost} and ${stranger}. Audit one at a time.`,
    );
  return outermost;
}
