import fs from "node:fs";
import path from "node:path";
import { encode } from "../workspace/encoding";
import { messageOf, UserError } from "../workspace/errors";
import { hash } from "../workspace/hash";
import type { FileChange } from "./changes";

interface Staged {
  target: string;
  draft: string;
  original: Buffer | undefined;
}

/** Writes every change or none: each goes to a draft beside its file, and the drafts are then moved in. */
export function writeChanges(root: string, changes: FileChange[]): void {
  const staged: Staged[] = [];
  const moved: Staged[] = [];
  try {
    for (const change of changes) {
      const next = check(root, change);
      staged.push(next);
      fs.writeFileSync(next.draft, encode(change.text, change.before?.encoding ?? "utf8"), { flag: "wx" });
      if (next.original) copyAttributes(next);
    }
    for (const next of staged) {
      fs.renameSync(next.draft, next.target);
      moved.push(next);
    }
  } catch (error) {
    for (const { target, original } of moved) {
      if (original) fs.writeFileSync(target, original);
      else fs.rmSync(target);
    }
    for (const { draft } of staged) if (fs.existsSync(draft)) fs.rmSync(draft);
    throw new UserError(`Nothing was written: ${messageOf(error)}.`);
  }
}

function check(root: string, { file, before }: FileChange): Staged {
  const given = path.resolve(root, file);
  // A link stays a link.
  const target = before ? fs.realpathSync(given) : given;
  const original = fs.existsSync(target) ? fs.readFileSync(target) : undefined;
  if ((original && hash(original)) !== before?.hash) throw new Error(`${file} has changed since it was read`);
  for (const place of [...(original ? [target] : []), path.dirname(target)])
    fs.accessSync(place, fs.constants.W_OK);
  return {
    target,
    draft: path.join(path.dirname(target), `.${path.basename(target)}.${process.pid}.draft`),
    original,
  };
}

/** Root, as in a container, would otherwise become the owner of each edited file. Nobody else may give a file away. */
function copyAttributes({ target, draft }: Staged): void {
  const { mode, uid, gid } = fs.statSync(target);
  if (process.getuid?.() === 0 && fs.statSync(draft).uid !== uid) fs.chownSync(draft, uid, gid);
  fs.chmodSync(draft, mode);
}
