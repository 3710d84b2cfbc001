import fs from "node:fs";
import path from "node:path";
import { planInit, type InitPlan } from "../../detect/plan";
import { newFile } from "../../edits/changes";
import { writeChanges } from "../../edits/write";
import { openProject } from "../../project/open";
import { initText } from "../../reporters/init-text";
import { json } from "../../reporters/json";
import { lines, printable } from "../../reporters/terminal";
import { CONFIG_FILE } from "../../workspace/config";
import { attempt, UserError } from "../../workspace/errors";
import { findRoot } from "../../workspace/root";
import { diskStorage, statOf } from "../../workspace/storage";
import { Snapshot } from "../../workspace/tree";
import { EXIT, type Invocation } from "../invocation";

const TOP_MARKERS = ["package.json", ".sequelizerc", ".git"];

export function run(
  invocation: Invocation,
  { dryRun = false }: { dryRun?: boolean },
  folder?: string,
): number {
  const isJson = invocation.choose({ text: false, json: true });
  const given = folder ?? invocation.options.root;
  const start = path.resolve(given ?? ".");
  if (!statOf(start)?.isDirectory()) throw new UserError(`${start} is not a folder.`);

  const known = findRoot(start);
  const root = given === undefined ? (findRoot(start, TOP_MARKERS) ?? start) : start;
  const shown = (folder: string): string => path.relative(".", path.join(folder, CONFIG_FILE));
  // A package of its own may have its own config, if it is asked for by name.
  const owner = [root, ...(given === undefined && known ? [known] : [])].find(hasConfig);
  if (owner !== undefined && !dryRun)
    throw new UserError(
      `${shown(owner)} exists already, and is left as it is. To see what init would write, add --dry-run.`,
    );
  if (known !== undefined && !hasConfig(known) && fitsDefaults(known)) {
    const text = `${known} has CARE's layout, so no config is needed. Run care-rights-audit.`;
    invocation.print(isJson ? json({ needed: false, written: false }) : lines(printable(text)));
    return EXIT.ok;
  }

  const plan = planOrExplain(root, invocation);
  if (!dryRun) writeChanges(root, [newFile(CONFIG_FILE, plan.text)]);
  invocation.print(
    isJson
      ? json({ needed: true, written: !dryRun, file: shown(root), ...plan })
      : initText(plan, shown(root), !dryRun, invocation.paint),
  );
  return EXIT.ok;
}

function planOrExplain(root: string, { progress }: Invocation): InitPlan {
  const plan = attempt(() => planInit(root, new Snapshot(diskStorage(root)), progress.advance));
  if (plan instanceof UserError) throw new UserError(`${plan.message} No config was written.`);
  return plan;
}

/** A link that leads nowhere counts too. */
function hasConfig(folder: string): boolean {
  return fs.lstatSync(path.join(folder, CONFIG_FILE), { throwIfNoEntry: false }) !== undefined;
}

/** Another app may keep its migrations where CARE does, so the rights must be there as well. */
function fitsDefaults(root: string): boolean {
  return (openProject(root).lookupIfAny()?.catalogue.rights.length ?? 0) > 0;
}
