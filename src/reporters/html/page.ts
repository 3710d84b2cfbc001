import { createHash } from "node:crypto";
import type { EventInventory } from "../../audit/events/events";
import type { AuditReport, Finding, Location, RightEntry } from "../../audit/types";
import { formatPlace } from "../../workspace/place";
import { guardNote } from "../events-text";
import { referenceNote } from "../show-text";
import { closingLine, caveats, worstFirst } from "../summary";
import { SCRIPT, STYLE } from "./assets";
import { Markup, markup } from "./markup";

/** One self-contained page. Its policy lets the browser load nothing and run only the page's own script. */
export function htmlPage(report: AuditReport, inventory: EventInventory): string {
  const digest = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const policy = `default-src 'none'; img-src data:; style-src ${digest(STYLE)}; script-src ${digest(SCRIPT)}`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Rights audit</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<h1>Rights audit</h1>
<p>${closingLine(report)}</p>
${caveats(report).map((line) => markup`<p class="warning">${line}</p>`)}
<nav><a href="#rights">Rights</a> <a href="#findings">Findings</a> <a href="#events">Events</a></nav>
</header>
<main>
${rightsSection(report)}
${findingsSection(report)}
${eventsSection(inventory)}
</main>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source;
}

function place(location: Location): Markup {
  return markup`<code>${formatPlace(location)}</code>`;
}

function rightsSection(report: AuditReport): Markup {
  return markup`<section id="rights">
<h2>Rights</h2>
<div class="controls">
<label>Search <input id="search" type="search" placeholder="name or description"></label>
<label>Held by <select id="role"><option value="">any role</option>${report.roles.map((role, index) => markup`<option value="${index}">${role}</option>`)}<option value="none">admins only</option></select></label>
<span id="shown" class="muted" role="status"></span>
</div>
<table>
<thead><tr><th scope="col">Right</th>${report.roles.map((role) => markup`<th scope="col">${role}</th>`)}</tr></thead>
<tbody>
${report.rights.map((right) => rightRow(report, right))}</tbody>
</table>
${report.adminRole === null ? "" : markup`<p class="muted">(✓) ${report.adminRole} holds every right without a grant.</p>`}
</section>`;
}

function rightRow({ roles, adminRole }: AuditReport, right: RightEntry): Markup {
  const holders = roles.flatMap((role, index) =>
    role === adminRole || right.roles.includes(role) ? [String(index)] : [],
  );
  if (right.roles.every((role) => role === adminRole)) holders.push("none");
  const cell = (role: string): Markup => {
    if (right.roles.includes(role)) return markup`<td class="held">✓</td>`;
    return role === adminRole ? markup`<td class="muted">(✓)</td>` : markup`<td></td>`;
  };
  const list = (items: Markup[], otherwise: string): Markup | string =>
    items.length > 0 ? markup`${items.map((item) => markup`<div>${item}</div>`)}` : otherwise;
  return markup`<tr data-holders="${holders.join(" ")}" data-text="${`${right.name} ${right.description}`.toLowerCase()}"><th scope="row"><details>
<summary><code>${right.name}</code></summary>
<dl>
<dt>Description</dt><dd>${right.description}</dd>
<dt>Declared</dt><dd>${place(right.declaredAt)}</dd>
<dt>Granted</dt><dd>${list(
    right.grants.map((grant) => markup`${grant.role}: ${place(grant)}`),
    "to no role",
  )}</dd>
<dt>Used</dt><dd>${list(
    right.references.map((use) => markup`${place(use)} ${referenceNote(use)}`),
    "nowhere",
  )}</dd>
</dl>
</details></th>${roles.map(cell)}</tr>
`;
}

function findingsSection({ findings, unknownReferences, baseline }: AuditReport): Markup {
  const aside = (title: string, items: Markup[]): Markup | string =>
    items.length > 0
      ? markup`<h3>${title}</h3><ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`
      : "";
  return markup`<section id="findings">
<h2>Findings</h2>
${findings.length === 0 ? markup`<p>None.</p>` : ""}
${worstFirst(findings).map(findingBlock)}
${aside(
  "Checks of a right that cannot be known from source",
  unknownReferences.map((use) => markup`${place(use)} <code>${use.code}</code>`),
)}
${aside(
  "Baseline entries that no longer apply",
  (baseline?.stale ?? []).map(({ file, rule, subject }) => markup`<code>${file}</code> ${rule}: ${subject}`),
)}
</section>`;
}

function findingBlock({
  severity,
  rule,
  message,
  line,
  column,
  endLine,
  endColumn,
  source,
}: Finding): Markup {
  const [start, end] = [
    column - source.column,
    endLine === line ? endColumn - source.column : source.text.length,
  ];
  return markup`<div class="finding ${severity}">
<p><strong>${severity}</strong> ${message} <span class="muted">${rule}</span></p>
<pre><span class="muted">${line}  </span>${source.text.slice(0, start).trimStart()}<mark>${source.text.slice(start, end)}</mark>${source.text.slice(end)}</pre>
</div>
`;
}

function eventsSection({ events, unread }: EventInventory): Markup {
  return markup`<section id="events">
<h2>Events</h2>
${unread.map(({ file, reason }) => markup`<p class="warning">${file} was not read: ${reason}.</p>`)}
<div class="controls"><label><input id="unguarded" type="checkbox"> Only where no check was found</label></div>
<table>
<thead><tr><th scope="col">Event</th><th scope="col">Checks</th><th scope="col">Registered in</th></tr></thead>
<tbody>
${events.map((event) => markup`<tr data-checks="${event.checks.length}"><th scope="row"><code>${event.event}</code></th><td>${guardNote(event)}</td><td>${place(event)}</td></tr>\n`)}</tbody>
</table>
</section>`;
}
