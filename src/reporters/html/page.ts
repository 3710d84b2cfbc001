import { createHash } from "node:crypto";
import type { AuditReport } from "../../audit/types";
import type { EventInventory } from "../../endpoints/events/inventory";
import type { Preset } from "../../workspace/config";
import type { Checkout } from "../../workspace/git";
import { VERSION } from "../../workspace/package";
import { caveats, closingLine } from "../summary";
import { SCRIPT, STYLE } from "./assets";
import { eventsSection } from "./events";
import { findingsSection, overview, rulesSection } from "./findings";
import { Markup, markup } from "./markup";
import { rightsSection } from "./rights";

/** What was audited. */
export interface Origin {
  name: string;
  preset: Preset;
  checkout: Checkout | undefined;
}

/** One self-contained page. Its policy lets the browser load nothing and run only the page's own script. */
export function htmlPage(
  report: AuditReport,
  inventory: EventInventory,
  { name, preset, checkout }: Origin,
): string {
  const digest = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const policy = `default-src 'none'; img-src data:; style-src ${digest(STYLE)}; script-src ${digest(SCRIPT)}`;
  const sections = Object.entries({
    Findings: findingsSection(report),
    Events: inventory.events.length > 0 ? eventsSection(inventory) : undefined,
    Rights: rightsSection(report),
    Rules: rulesSection(report, preset),
  }).flatMap(([title, body]) => (body ? { id: title.toLowerCase(), title, body } : []));
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Rights audit of ${name}</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1>Rights audit of ${name}</h1>
<p class="muted">${checkout ? commitLine(checkout) : "Not in a git repository."} Written by care-rights-audit ${VERSION}.</p>
${overview(report)}
<p>${closingLine(report)}</p>
${caveats(report).map((line) => markup`<p class="warning">${line}</p>`)}
</header>
<nav aria-label="Sections">${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
<main>
${sections.map(({ id, title, body }) => markup`<section id="${id}">\n<h2>${title}</h2>\n${body}\n</section>\n`)}</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}

function commitLine({ commit, date, isModified }: Checkout): Markup {
  return markup`Commit <code>${commit}</code> of <time>${date}</time>${isModified ? ", with uncommitted changes" : ""}.`;
}
