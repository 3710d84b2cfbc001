import fs from "node:fs";
import path from "node:path";

/** The prefix of the rules in ESLint, and the key of the settings. */
export const NAMESPACE = "care-rights";

export const PACKAGE_ROOT = path.resolve(__dirname, "../../..");

export const { name: PACKAGE_NAME, version: VERSION } = JSON.parse(
  fs.readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8"),
) as { name: string; version: string };

/** Tells builds apart that share a version number, as installs from git do. */
export const BUILD = `${VERSION}:${fs.statSync(__filename).ctimeMs}`;
