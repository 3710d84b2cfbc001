import type { Location } from "../audit/types";
import { rewriteOf } from "../mistakes/prefer-has-access/rewrite";
import type { Edit } from "../syntax/edit";
import { closestOfType, placeOf, type Node } from "../syntax/nodes";
import { templateProblem } from "../syntax/template";
import { findAdminDecisions } from "../mistakes/prefer-has-access/admin-decisions";
import type { SourceFile } from "../checks/source-file";
import { nearest } from "../names/nearest";
import { fitsSchema } from "../names/schema";
import { namingAt } from "../project/naming";
import type { Project } from "../project/project";
import { asUnreadable, savedFile, type ProjectFile } from "../project/project-file";
import { suppressedAmong } from "../project/suppressions";
import { getOrCreate } from "../workspace/collections";
import { UserError } from "../workspace/errors";
import type { Additions } from "./additions";
import { editedFile, preview, requireComplete, type FileChange } from "./changes";
import { newMigration } from "./new-migration";

export interface ConvertPlan extends Additions {
  converted: (Location & { right: string })[];
  skipped: (Location & { reason: string })[];
  changes: FileChange[];
  warnings: string[];
}

/** Names this few edits apart are taken for each other. */
const SLIP_DISTANCE = 2;

/** Works out how the `isAdmin` decisions in `files` become checks of rights. It writes nothing. */
export function planConvert(project: Project, files: string[]): ConvertPlan {
  const adminRole = project.adminRole();
  if (project.config.preset !== "care" || adminRole === undefined) {
    throw new UserError(
      "convert is for CARE's layout only: it needs an admin role, and names each right after a socket or a dashboard page.",
    );
  }
  requireComplete(project);
  const conversion = new Conversion(project, adminRole);
  for (const path of files) conversion.visit(savedFile(project, path));
  const { plan } = conversion;
  const after = preview(project, plan.changes);
  for (const { file } of plan.changes) {
    try {
      savedFile(after, file).analyse();
    } catch (error) {
      throw new UserError(
        `The conversion would break ${file}, so nothing was written: ${asUnreadable(error).message}.`,
      );
    }
  }
  if (plan.rights.length > 0) plan.changes.push(newMigration(project, plan, "replace_is_admin"));
  return plan;
}

class Conversion {
  readonly plan: ConvertPlan = {
    rights: [],
    grants: [],
    converted: [],
    skipped: [],
    changes: [],
    warnings: [],
  };
  /** The name that each place gets. Places in one file that would be named alike and ask the same share a right. */
  private readonly names = new Map<string, string>();
  private readonly claimed = new Set<string>();

  constructor(
    private readonly project: Project,
    private readonly adminRole: string,
  ) {}

  visit(file: ProjectFile): void {
    try {
      const error = this.project.tree.read(file.path)?.error;
      if (error === undefined) this.convert(file);
      else this.plan.skipped.push({ file: file.path, line: 1, reason: `it was not read: ${error}` });
    } catch (error) {
      const { line, message } = asUnreadable(error);
      if (file.isRelevant())
        this.plan.skipped.push({ file: file.path, line, reason: `it was not read: ${message}` });
    }
  }

  private convert(file: ProjectFile): void {
    const source = file.source();
    if (!source) return;
    const { project, plan } = this;
    const decisions = findAdminDecisions(source).sort((a, b) => a.node.range[0] - b.node.range[0]);
    const suppressed = suppressedAmong(project.tree, "prefer-has-access", decisions, ({ node }) =>
      placeOf(file.path, node),
    );
    const edits = new Map<Node, { edit: Edit; right: string }>();
    for (const decision of decisions) {
      const place = { file: file.path, line: decision.node.loc.start.line };
      const skip = (reason: string): unknown => plan.skipped.push({ ...place, reason });
      const rewrite = rewriteOf(source, decision, decisions, project.config.checks);
      const naming = namingAt(file, "target" in rewrite ? rewrite.target : decision.node);
      // Where decisions share a stored answer, converting one converts all.
      const isSuppressed = suppressed.some(
        (other) => other === decision || ("target" in rewrite && other.ask.origin.node === rewrite.target),
      );
      if (isSuppressed) skip("an eslint-disable comment keeps it as it is");
      else if ("obstacle" in rewrite) skip(rewrite.obstacle);
      else if ("obstacle" in naming) skip(naming.obstacle);
      else if (!fitsSchema(naming.prefix + naming.action, project.config.schema))
        skip("its name would break the schema");
      else {
        const { right } = getOrCreate(edits, rewrite.target, () => {
          const name = this.rightFor(
            `${file.path} ${questionOf(source, rewrite.target)}`,
            naming.prefix + naming.action,
          );
          return { edit: rewrite.to(name), right: name };
        });
        plan.converted.push({ ...place, right });
      }
    }
    const unread = file.isRelevant() && templateProblem(source.parsed);
    if (unread) plan.skipped.push({ file: file.path, line: unread.line, reason: unread.message });
    if (edits.size > 0)
      plan.changes.push(
        editedFile(
          project,
          file.path,
          [...edits.values()].map(({ edit }) => edit),
        ),
      );
  }

  /** `wanted` or a numbered variant: a name that is new, or that admin alone holds. */
  private rightFor(sharedBy: string, wanted: string): string {
    const lookup = this.project.lookup();
    const { adminRole } = this;
    const isFree = (name: string): boolean =>
      !this.claimed.has(name) &&
      (lookup.right(name) ? lookup.holdersOf(name).join() === adminRole : !lookup.retired(name));
    return getOrCreate(this.names, `${sharedBy} ${wanted}`, () => {
      let name = wanted;
      for (let number = 2; !isFree(name); number++) name = `${wanted}${number}`;
      this.claimed.add(name);
      if (!lookup.right(name)) {
        this.plan.rights.push({ name, description: descriptionOf(wanted) });
        this.plan.grants.push({ role: adminRole, right: name });
        const similar = nearest(name, lookup.names.nearest(name), SLIP_DISTANCE);
        if (similar.length > 0) this.plan.warnings.push(likenessWarning(name, similar));
      }
      return name;
    });
  }
}

function likenessWarning(name: string, similar: string[]): string {
  const others = similar.map((other) => `"${other}"`).join(" and ");
  return `The new right "${name}" has almost the name of ${others}. If they mean the same, check the existing one there. If not, rename the new one.`;
}

/** Asking about another user, or for another element, is another question. */
function questionOf(source: SourceFile, target: Node): string {
  const [user] = target.type === "CallExpression" ? target.arguments : [];
  return user ? source.textOf(user) : String(closestOfType(target, "VElement")?.range[0]);
}

function descriptionOf(name: string): string {
  const [side, , place = "", action = ""] = name.split(".");
  return side === "backend"
    ? `admin-level access in ${action} of the ${place} socket`
    : `admin-level access to ${action} on the ${place} dashboard`;
}
