import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DIST = path.join(ROOT, "dist");
/** What is published. */
export const BUNDLE = path.join(DIST, "bundle");
export const VENDOR = path.join(BUNDLE, "vendor");

export const read = (file) => fs.readFileSync(path.resolve(ROOT, file), "utf8");

export const MANIFEST = JSON.parse(read("package.json"));

/** The options of esbuild that every output shares. */
export const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  external: Object.keys(MANIFEST.dependencies),
  metafile: true,
  logLevel: "warning",
};

export function filesBelow(folder) {
  return fs
    .readdirSync(path.resolve(ROOT, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => path.join(parentPath, name))
    .sort();
}

export const digestOf = (texts) =>
  createHash("sha256").update(JSON.stringify(texts)).digest("hex").slice(0, 32);

/** How the output in `folder` requires `file`. */
export const specifierOf = (file, folder) => `./${path.relative(folder, file).replaceAll(path.sep, "/")}`;
