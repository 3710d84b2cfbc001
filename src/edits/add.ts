import { didYouMean, offer } from "../names/nearest";
import { fitsSchema, nameViolation, repairs } from "../names/schema";
import type { Project } from "../project/project";
import { sortedUnique } from "../workspace/collections";
import { CONFIG_FILE } from "../workspace/config";
import { UserError } from "../workspace/errors";
import type { Additions } from "./additions";
import { requireComplete, type FileChange } from "./changes";
import { hasDescriptions } from "./migration/columns";
import { migrationPath, newMigration, requireNameColumn, runningHints } from "./migration/new-migration";

export interface AddRequest {
  name: string;
  description: string | undefined;
  roles: string[];
  inPlace: boolean;
}

export interface AddPlan extends Additions {
  changes: FileChange[];
  /** The roles that hold the right already. */
  holders: string[];
  warnings: string[];
}

/** Works out what is missing for the request. It writes nothing. */
export function planAdd(project: Project, { name, description, roles, inPlace }: AddRequest): AddPlan {
  const lookup = project.lookup();
  checkName(project, name);
  requireComplete(project);
  requireNameColumn(project);
  for (const role of roles.filter((candidate) => !lookup.roles.includes(candidate))) {
    throw new UserError(
      `There is no role "${role}".${didYouMean(role, lookup.roles)} The roles are ${lookup.roles.join(", ")}.`,
    );
  }
  const existing = lookup.right(name);
  const isDescribed = existing !== undefined || hasDescriptions(project);
  if (!existing && isDescribed && !description?.trim())
    throw new UserError(`"${name}" is new, so it needs a --description.`);
  const holders = lookup.holdersOf(name);
  const additions: Additions = {
    rights: existing ? [] : [{ name, description: isDescribed ? (description ?? "") : "" }],
    grants: sortedUnique(roles)
      .filter((role) => !holders.includes(role))
      .map((role) => ({ role, right: name })),
  };
  const isNeeded = additions.rights.length + additions.grants.length > 0;
  const similar = existing ? [] : lookup.names.nearest(name);
  const adminRole = project.adminRole();
  const warnings = [
    similar.length > 0 && `A right with almost this name exists.${offer(similar)}`,
    existing &&
      description !== undefined &&
      description !== existing.description &&
      "The right exists, and keeps its description.",
    !isDescribed && description !== undefined && "The table of rights has no column for the description.",
    holders.length + roles.length === 0 &&
      (adminRole === undefined
        ? "No role holds it, so every user is refused. Add --roles to grant it."
        : `No role holds it, so only admins pass. If that is intended, add --roles ${adminRole}.`),
    isNeeded &&
      inPlace &&
      "Databases that have already run these migrations will not get this change: Sequelize never runs one again.",
  ].filter((warning) => typeof warning === "string");
  if (!isNeeded) return { ...additions, changes: [], holders, warnings };
  const changes = inPlace
    ? (require("./migration/in-place") as typeof import("./migration/in-place")).appendInPlace(
        project,
        additions,
      )
    : [newMigration(project, migrationPath(project, name), additions).change];
  return {
    ...additions,
    changes,
    holders,
    warnings: [...warnings, ...(inPlace ? [] : changes.flatMap(({ file }) => runningHints(project, file)))],
  };
}

function checkName(project: Project, name: string): void {
  const { schema } = project.config;
  if (name.trim() !== name || name === "")
    throw new UserError("The name of a right must not be empty, or start or end with a space.");
  const violation = nameViolation(name, project.config);
  if (violation === undefined) return;
  if (project.lookup().right(name)) {
    throw new UserError(
      `"${name}" exists, but breaks the naming schema: ${violation} To grant it as it is, list it under "allowedNames" in ${CONFIG_FILE}.`,
    );
  }
  const near = project
    .lookup()
    .names.nearest(name)
    .filter((candidate) => fitsSchema(candidate, schema));
  throw new UserError(
    `"${name}" breaks the naming schema: ${violation}${offer([...new Set([...repairs(name, schema), ...near])])} A name has the form ${schema.join(" or ")}`,
  );
}
