// Appends to the arrays of old migrations. An array may be unused or filtered, so each candidate is tried by a replay.
import { Project as Syntax, SyntaxKind, type ArrayLiteralExpression, type Expression } from "ts-morph";
import { MIGRATION_WORDS } from "../../conventions/new-code";
import { lineEndOf } from "../../suggestions/text";
import type { Edit } from "../../syntax/edit";
import type { Project } from "../../project/project";
import { groupBy } from "../../workspace/collections";
import { UserError } from "../../workspace/errors";
import { flawOf, quoted, type Additions } from "../additions";
import { editedFile, preview, type FileChange } from "../changes";

/** How many of the latest arrays of each name are tried. */
const MAX_CANDIDATES = 4;

type Entry = Record<string, string>;
type Appendix = { file: string; edit: Edit }[];

/** Appends `additions` to the latest `userRights` and `roleRights` arrays through which they take effect. */
export function appendInPlace(project: Project, additions: Additions): FileChange[] {
  const syntax = new Syntax({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const words = MIGRATION_WORDS.care;
  const grantEntries = additions.grants.map(({ role, right }) => ({ role, [words.right]: right }));
  const grantOptions = options(project, syntax, words.grants, grantEntries);
  let firstFlaw: string | undefined;
  for (const rights of options(project, syntax, words.rights, additions.rights)) {
    for (const grants of grantOptions) {
      const changes = [...groupBy([...rights, ...grants], ({ file }) => file)].map(([file, inFile]) =>
        editedFile(
          project,
          file,
          inFile.map(({ edit }) => edit),
        ),
      );
      const flaw = flawOf(project, preview(project, changes), additions);
      if (flaw === undefined) return changes;
      firstFlaw ??= flaw;
    }
  }
  throw new UserError(
    `Appending to the existing arrays would not work. ${firstFlaw ?? ""} Leave out --in-place to write a new migration.`,
  );
}

/** The ways to append `entries` to an array called `name`, latest migration first. */
function options(project: Project, syntax: Syntax, name: string, entries: Entry[]): Appendix[] {
  if (entries.length === 0) return [[]];
  const found: Appendix[] = [];
  for (const file of [...project.lookup().files].reverse()) {
    const content = project.tree.read(file);
    if (found.length === MAX_CANDIDATES) break;
    if (!content?.text?.includes(name)) continue;
    const array = syntax
      .createSourceFile(file, content.text, { overwrite: true })
      .getDescendantsOfKind(SyntaxKind.VariableDeclaration)
      .find((declaration) => declaration.getName() === name)
      ?.getInitializerIfKind(SyntaxKind.ArrayLiteralExpression);
    if (array) found.push([{ file, edit: appended(array, entries, content.encoding === "latin1") }]);
  }
  if (found.length > 0) return found;
  throw new UserError(
    `No migration has a ${name} array, which is where --in-place appends as CARE's guide does. Leave out --in-place to write a new migration.`,
  );
}

function appended(array: ArrayLiteralExpression, entries: Entry[], isAscii: boolean): Edit {
  const text = array.getSourceFile().getFullText();
  const last = array.getElements().at(-1);
  const objects = entries.map((entry) => inStyleOf(last, entry, isAscii));
  const [start, closing] = [last?.getEnd() ?? array.getStart() + 1, array.getEnd() - 1];
  const lastBreak = text.slice(start, closing).search(/\r?\n[ \t]*$/);
  if (!last || lastBreak < 0) return { range: [start, start], text: (last ? ", " : "") + objects.join(", ") };

  const hasTrailingComma = array.compilerNode.elements.hasTrailingComma;
  const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", last.getStart()) + 1))?.[0] ?? "";
  const lines = objects.map((object) => lineEndOf(text) + indent + object).join(",");
  // What follows the last element, such as its comment, stays with it.
  const tail = text.slice(start, start + lastBreak);
  return {
    range: [start, start + lastBreak],
    text: hasTrailingComma ? `${tail}${lines},` : `,${tail}${lines}`,
  };
}

/** `entry` with the layout and quotes of `model`, if that is an object of the same plain strings. */
function inStyleOf(model: Expression | undefined, entry: Entry, isAscii: boolean): string {
  const properties = model?.asKind(SyntaxKind.ObjectLiteralExpression)?.getProperties() ?? [];
  const slots = properties.flatMap((property) => {
    const assignment = property.asKind(SyntaxKind.PropertyAssignment);
    const value = entry[assignment?.getName().replace(/["']/g, "") ?? ""];
    const literal = assignment?.getInitializer();
    return literal && value !== undefined ? [{ literal, value }] : [];
  });
  const quoteOf = (literal: Expression | undefined): string =>
    /["'`]/.exec(literal?.getText() ?? "")?.[0] ?? '"';
  const isPlain = slots.length === properties.length && slots.length === Object.keys(entry).length;
  if (model && isPlain) {
    const text = model.getSourceFile().getFullText();
    let position = model.getStart();
    const pieces = slots.map(({ literal, value }) => {
      const layout = text.slice(position, literal.getStart());
      position = literal.getEnd();
      return { layout, value: quoted(value, quoteOf(literal), isAscii) };
    });
    pieces.push({ layout: text.slice(position, model.getEnd()), value: "" });
    // A comment is about the entry that it is in.
    if (!pieces.some(({ layout }) => layout.includes("/")))
      return pieces.map(({ layout, value }) => layout + value).join("");
  }
  const pairs = Object.entries(entry).map(
    ([key, value]) => `${key}: ${quoted(value, quoteOf(model), isAscii)}`,
  );
  return `{ ${pairs.join(", ")} }`;
}
