import fs from "node:fs";
import path from "node:path";

/** The build puts these in. */
declare const __PACKAGE__: { name: string; version: string; sourceHash: string };

/** The prefix of the rules in ESLint, and the key of the settings. */
export const NAMESPACE = "care-rights";

/** The bundle and the single modules lie at different depths below `dist`. */
export const PACKAGE_ROOT = __dirname.slice(0, __dirname.lastIndexOf(`${path.sep}dist${path.sep}`));

export const { name: PACKAGE_NAME, version: VERSION } = __PACKAGE__;

/** Tells builds apart that share a version number, and installs, whose parser for TypeScript may differ. */
export const BUILD = `${__PACKAGE__.sourceHash}:${fs.statSync(path.join(PACKAGE_ROOT, "package.json")).ctimeMs}`;
