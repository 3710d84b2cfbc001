import { heldAs, type HeldAs } from "../../audit/access";
import type { AuditReport, RightEntry } from "../../audit/types";
import { grantLegend, grantMark } from "../marks";
import { referenceNote } from "../show-text";
import { markup, type Markup } from "./markup";
import { code, controls, filterable, place, roleGrid, select, sign, stack } from "./parts";

const MEANINGS: Record<HeldAs, string> = {
  granted: "granted",
  admin: "held without a grant",
  base: "held through the role that every account has",
};

export function rightsSection(report: AuditReport): Markup {
  const { roles, rights, adminRole } = report;
  const holders = select("Held by", "any role", [
    ...roles.map((role, index): [string, string] => [String(index), role]),
    ["none", adminRole === null ? "no role" : "admins only"],
  ]);
  const rows = rights.map((right) => row(report, right));
  return markup`${controls("Rights", "name or description", [holders])}
${roleGrid("Right", roles, rows)}
<p class="muted">${grantLegend(report).join(" ")}</p>`;
}

function row(report: AuditReport, right: RightEntry): Markup {
  const { roles, adminRole } = report;
  const tags = roles.flatMap((role, index) => (right.heldBy.includes(role) ? String(index) : []));
  if (right.roles.every((role) => role === adminRole)) tags.push("none");
  const cell = (role: string): Markup => {
    const how = heldAs(report, right, role);
    const style = how === "granted" ? "held" : "muted";
    return markup`<td>${how ? sign(grantMark(report, right, role), MEANINGS[how], style) : ""}</td>`;
  };
  const grants = right.grants.map((grant) => markup`${grant.role}: ${place(grant)}`);
  const uses = right.references.map((use) => markup`${place(use)} ${referenceNote(use)}`);
  return markup`<tr ${filterable([right.name, right.description], tags)}><th scope="row"><details>
<summary>${code(right.name)}</summary>
<dl>
<dt>Description</dt><dd>${right.description}</dd>
<dt>Declared</dt><dd>${place(right.declaredAt)}</dd>
<dt>Granted</dt><dd>${stack(grants, "to no role")}</dd>
<dt>Used</dt><dd>${stack(uses, "nowhere")}</dd>
</dl>
</details></th>${roles.map(cell)}</tr>
`;
}
