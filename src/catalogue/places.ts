import { ts } from "ts-morph";
import type { Place } from "../workspace/place";
import type { Writer } from "./tables/table";
import type { Source } from "./types";
import type { Origin } from "./values";

export function fileOf(node: ts.Node): string {
  return node.getSourceFile().fileName;
}

export function placeOf({ node, excerpt }: Origin): Place {
  const source = node.getSourceFile();
  // A call or a statement can fill a page; its first words are enough to point at.
  const shown = ts.isCallExpression(node) ? node.expression : node;
  let [start, end] = [shown.getStart(source), shown.end];
  const found = excerpt && findExcerpt(source.text.slice(start, end), excerpt);
  if (excerpt && found !== undefined) [start, end] = [start + found, start + found + excerpt.text.length];
  else if (!ts.isStringLiteralLike(shown)) end = Math.min(end, source.getLineEndOfPosition(start) || end);
  const [from, to] = [
    source.getLineAndCharacterOfPosition(start),
    source.getLineAndCharacterOfPosition(Math.max(start, end)),
  ];
  return {
    file: source.fileName,
    line: from.line + 1,
    column: from.character + 1,
    endLine: to.line + 1,
    endColumn: to.character + 1,
  };
}

function findExcerpt(code: string, { text, occurrence }: NonNullable<Origin["excerpt"]>): number | undefined {
  let remaining = occurrence;
  for (let at = code.indexOf(`'${text}`); at >= 0; at = code.indexOf(`'${text}`, at + 1)) {
    const after = at + 1 + text.length;
    if (/^\\?'/.test(code.slice(after, after + 2)) && remaining-- === 0) return at + 1;
  }
  return undefined;
}

/** The first of `origins` that the writer's migration spells out itself or loads. Otherwise its call. */
export function sourceOf(writer: Writer, ...origins: (Origin | undefined)[]): Source {
  const migration = fileOf(writer.site);
  const isOwn = (origin: Origin | undefined): boolean =>
    origin !== undefined && (fileOf(origin.node) === migration || writer.loaded.has(fileOf(origin.node)));
  const place = placeOf(origins.find(isOwn) ?? { node: writer.site });
  const loader = place.file.endsWith(".json") ? writer.loaded.get(place.file) : undefined;
  return { place, anchor: loader ? placeOf({ node: loader }) : place, migration };
}

/** Like `sourceOf`, but always in the migration itself, since a shared constant is not what is wrong. */
export function placeInMigration(writer: Writer, ...origins: (Origin | undefined)[]): Place {
  const own = origins.find((origin) => origin && fileOf(origin.node) === fileOf(writer.site));
  return placeOf(own ?? { node: writer.site });
}
