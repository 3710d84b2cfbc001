import { RIGHT_MEMBER, WILDCARD_RIGHT } from "../conventions/rights-in-use";
import { findBadArguments } from "../mistakes/no-unknown-right/bad-arguments";
import { isDistinctive } from "../names/schema";
import { asUnreadable } from "../syntax/failure";
import { placeOf } from "../syntax/locations";
import { contains, keyName, parentOf, stringValue, unwrap, type Node } from "../syntax/nodes";
import type { Outline } from "../syntax/outline";
import { templateProblem } from "../syntax/template";
import { once } from "../workspace/collections";
import { ABSENT, hasCareTables } from "../workspace/config";
import { formatPlace, type Place } from "../workspace/place";
import { textIn } from "../workspace/tree";
import { hasCheck } from "./has-check";
import { knowsChecks } from "./knows-checks";
import type { Project } from "./project";
import { savedFile, type ProjectFile } from "./project-file";
import { unknownGuard } from "./unknown-guards";
import { viewFiles } from "./view-files";

// A right is unused only if the checks are understood, and none of them asks for it. CARE's checks are known.
// In another app, `permit(req.path)` could ask for any right, so there no right is called unused.

/** The rights that some code depends on, gathered file by file. */
export class UsedRights {
  private readonly names: Set<string>;
  private readonly isCare: boolean;
  /** A file that may call a check, and was not read in full. */
  private unread: string | undefined;
  /** Whether the source names a right away from any check, as a menu's `{ permission: "…" }` does. */
  private hasListedRight = false;
  /** The values of unknown name that checks get. One like `item.permission` may come from such a list. */
  private readonly unknown: { place: Place; isMember: boolean }[] = [];

  constructor(private readonly project: Project) {
    this.names = new Set(project.lookup().catalogue.pages.map(({ path }) => project.pageRight(path)));
    this.isCare = hasCareTables(project.config);
  }

  add(file: ProjectFile): void {
    const lookup = this.project.lookup();
    try {
      const { known, unknown } = file.references();
      for (const { pattern, checkedAt } of known) {
        for (const name of lookup.matching(pattern)) this.names.add(name);
        if (checkedAt.length === 0) this.hasListedRight = true;
      }
      const source = file.source();
      // A misspelt member is `undefined`, and so no right.
      const mistakes = source && !this.isCare && unknown.length > 0 ? findBadArguments(source) : [];
      for (const node of unknown.filter((value) => !mistakes.some((bad) => contains(value, bad.node)))) {
        const isMember = RIGHT_MEMBER.test(memberName(unwrap(node), source?.outline) ?? "");
        this.unknown.push({ place: placeOf(file.path, node), isMember });
      }
      if (source && !this.isCare && !lookup.files.has(file.path))
        for (const node of source.outline.strings) this.addLooseMentions(node, file.text);
      if (!source || !templateProblem(source.parsed)) return;
    } catch (error) {
      asUnreadable(error);
    }
    // What was not read may check each right that it names.
    this.addMentions(file.text);
    if (hasCheck(this.project, file.path)) this.unread ??= file.path;
  }

  /** Whether `right` is used, or may be. Ask once every file is added. */
  isUsed(right: string): boolean {
    return this.names.has(right) || this.mayBePage(right) || this.isUsedUnseen(right);
  }

  /** Why no right can be called unused, as a clause. Ask once every file is added. */
  readonly doubt = once((): string | undefined => {
    if (this.isCare) return undefined;
    const guard = unknownGuard(this.project);
    if (guard !== undefined) return guard;
    if (this.unread !== undefined) return `${this.unread} was not read in full`;
    if (!knowsChecks(this.project)) return "no check is known";
    const unknown = this.unknown.find(({ isMember }) => !isMember || !this.hasListedRight);
    return unknown && `the check at ${formatPlace(unknown.place)} gets a name that the source does not tell`;
  });

  private readonly views = once(() => viewFiles(this.project).map((file) => textIn(this.project.tree, file)));

  private isUsedUnseen(right: string): boolean {
    if (this.isCare) return false;
    const forms = isDistinctive(right) ? [right] : [`"${right}"`, `'${right}'`];
    return (
      this.doubt() !== undefined ||
      WILDCARD_RIGHT.test(right) ||
      this.views().some((text) => forms.some((form) => text.includes(form)))
    );
  }

  /** A gap in the catalogue may hide the page that `right` opens. */
  private mayBePage(right: string): boolean {
    const [before = "", after = ""] = this.project.config.pageRight.split("<path>");
    const path = right.slice(before.length, right.length - after.length);
    const hasPages = this.project.config.tables.pages.table !== ABSENT;
    return (
      hasPages && this.project.pageRight(path) === right && !this.project.lookup().isCertain("pages", path)
    );
  }

  /** SQL and GraphQL hold names within their text, and a plain word may go to a check that is not known. */
  private addLooseMentions(node: Node, text: string): void {
    const value = stringValue(node);
    // A menu may build its names, as in `${area}.view`.
    const pattern = patternAround(node);
    if (pattern.length > 1 && isDistinctive(pattern.join("x")) && /[a-z]/i.test(pattern.join("")))
      for (const name of this.project.lookup().matching(pattern)) this.names.add(name);
    if (value === undefined || !this.project.lookup().right(value)) {
      for (const piece of value?.split(/\s*[|,]\s*/) ?? []) if (isDistinctive(piece)) this.names.add(piece);
      const content = text.slice(node.range[0] + 1, node.range[1] - 1);
      for (const piece of content.split(/\\?["'`]/).slice(1, -1)) this.names.add(piece);
    } else if (!isDistinctive(value) && parentOf(node)?.type === "CallExpression") this.names.add(value);
  }

  private addMentions(text: string): void {
    for (const { name } of this.project.lookup().catalogue.rights)
      if (text.includes(name)) this.names.add(name);
  }
}

/** The fixed parts of a template, or of `area + ".view"`. */
function patternAround(node: Node): string[] {
  if (node.type === "TemplateLiteral") return node.quasis.map(({ value }) => value.raw);
  const [sum, text = ""] = [parentOf(node), stringValue(node)];
  if (sum?.type !== "BinaryExpression" || sum.operator !== "+") return [];
  return sum.left === node ? [text, ""] : ["", text];
}

/** `permission`, for `item.permission` and for a prop such as that of `({ permission }) => …`. */
function memberName(node: Node, outline: Outline | undefined): string | undefined {
  if (node.type !== "Identifier") return keyName(node);
  const declared = outline?.variableOf(node)?.defs[0]?.name;
  return declared && keyName(declared.parent);
}

/** For a caller that does not read every file anyway. */
export function usedRights(project: Project): string[] {
  const { config, cache } = project;
  const key = JSON.stringify([config, project.migrations(), project.sources(), viewFiles(project)]);
  return cache.derive("used", key, project.tree, (tree) => {
    const watched = project.through(tree);
    const used = new UsedRights(watched);
    for (const path of project.sources()) used.add(savedFile(watched, path));
    return watched.lookup().catalogue.rights.flatMap(({ name }) => (used.isUsed(name) ? [name] : []));
  }).value;
}
