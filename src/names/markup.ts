/** `text` such that Markdown shows it as it is: no emphasis, link, HTML, formula, mention or new cell. */
export function escapeMarkdown(text: string): string {
  return text
    .replace(/[\\`*_[\]|~$#]/g, "\\$&")
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(/@|:(?=\/\/)|(?<=www)\./gi, "$&&#8203;");
}
