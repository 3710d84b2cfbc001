import fs from "node:fs";
import path from "node:path";
import { read, ROOT } from "./layout.mjs";

/** The licence of each package that one of `files` belongs to. */
export function licencesOf(files) {
  const folders = files.flatMap(
    (file) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].map((folder) => noticeOf(path.resolve(ROOT, folder)));
  const heading = "The files in this folder contain code from the following packages.";
  return `${[heading, ...new Set(notices.sort())].join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(read(path.join(folder, "package.json")));
  const textsOf = (pattern) =>
    fs
      .readdirSync(folder)
      .filter((file) => pattern.test(file))
      .map((file) => read(path.join(folder, file)).trim());
  const texts = textsOf(/^(licen[cs]e|notice|ThirdPartyNotice)/i);
  // Without a file, the licence is in the README or at the top of the source.
  if (texts.length === 0) {
    const inReadme = textsOf(/^readme/i).map((text) => /^#* *licen[cs]e\b[^]*/im.exec(text)?.[0]);
    const atTop = textsOf(/\.js$/).map((text) => /^\/\*[^]*?Copyright[^]*?\*\//.exec(text)?.[0]);
    texts.push([...atTop, ...inReadme].find(Boolean) ?? `By ${author?.name ?? author}.`);
  }
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}
