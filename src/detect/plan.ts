import { listedGrants } from "../project/listed-grants";
import { Project, type Progress } from "../project/project";
import { viewFiles } from "../project/view-files";
import { CONFIG_FILE } from "../workspace/config";
import { loadConfig } from "../workspace/load-config";
import { formatPlace } from "../workspace/place";
import { contentOf, withChanges, type Tree } from "../workspace/tree";
import { configText } from "./config-text";
import { detect, type Detection } from "./detect";
import { eslintSetup, type EslintSetup } from "./eslint-setup";

/** The config that `init` would write, and what comes of it. Plain JSON. */
export interface InitPlan extends Detection {
  text: string;
  counts: Record<"roles" | "rights" | "grants", number>;
  complete: boolean;
  eslint: EslintSetup;
}

const SHOWN_GAPS = 3;
const NO_GRANTS = "No migration or seeder grants a right, so the audit cannot tell who holds one.";

/** Detects the layout, and replays the migrations with the very text that describes it. It writes nothing. */
export function planInit(root: string, tree: Tree, progress?: Progress): InitPlan {
  const detection = detect(tree, progress);
  const text = configText(detection);
  const configured = withChanges(tree, new Map([[CONFIG_FILE, contentOf(text)]]));
  const project = new Project(configured, loadConfig(root, configured), undefined, progress);
  const lookup = project.lookup();
  const { catalogue, isComplete } = lookup;
  const { roles, rights, grants, gaps, migrations } = catalogue;
  const incomplete = gaps
    .slice(0, SHOWN_GAPS)
    .map(({ place, reason }) => `The catalogue is incomplete. ${formatPlace(place)}: ${reason}`);
  const refused = migrations
    .flatMap(({ failure }) => failure ?? [])
    .slice(0, SHOWN_GAPS)
    .map(
      ({ place, message }) =>
        `The database refuses ${formatPlace(place)}: ${message}. The counts are as if it did not.`,
    );
  const lists = listedGrants(project)
    .slice(0, 1)
    .map(
      ({ role, right, place }) =>
        `${formatPlace(place)} lists "${right}" for ${role}, but nothing seeds that. If a check goes by such a list and not by the database, findings about who is refused are wrong.`,
    );
  const outside = viewFiles(project)
    .find((file) => file.startsWith("../"))
    ?.split("/", 2)
    .join("/");
  const unread =
    outside === undefined
      ? []
      : [`The checks in ${outside} are not read. To cover them, run init in the folder above.`];
  return {
    ...detection,
    doubts: [
      ...incomplete,
      ...refused,
      ...(lookup.isCertain("grants") && grants.length === 0 ? [NO_GRANTS] : []),
      ...detection.doubts,
      ...lists,
      ...unread,
    ],
    text,
    counts: { roles: roles.length, rights: rights.length, grants: grants.length },
    complete: isComplete,
    eslint: eslintSetup(tree, detection.home, project.sources()),
  };
}
