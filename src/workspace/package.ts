import fs from "node:fs";
import path from "node:path";

/** The build puts these in. */
declare const __PACKAGE__: { name: string; version: string; sourceHash: string; isPlugin?: boolean };

/** The prefix of the rules in ESLint, and the key of the settings. */
export const NAMESPACE = "care-rights";

/** This file and the bundle both lie two folders below it. */
export const PACKAGE_ROOT = path.resolve(__dirname, "../..");

export const { name: PACKAGE_NAME, version: VERSION } = __PACKAGE__;

/** Whether this is the bundle that ESLint loads. */
export const IS_PLUGIN = __PACKAGE__.isPlugin ?? false;

/** Tells builds apart that share a version number, and installs, whose parser for TypeScript may differ. */
export const BUILD = `${__PACKAGE__.sourceHash}:${fs.statSync(path.join(PACKAGE_ROOT, "package.json")).ctimeMs}`;
