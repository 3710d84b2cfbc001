import { parseExactly } from "../../syntax/parse";
import type { Project } from "../../project/project";
import { asUnreadable } from "../../syntax/failure";
import { getOrCreate, groupBy, sortedUnique } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import { isSourceFile } from "../../workspace/sources";
import type { Content } from "../../workspace/tree";
import { bodyOf } from "./body";
import { Holders } from "./holders";

/** What a file and its functions can be recognised by, once they have other names. */
export interface FileShape {
  /** A digest of the name of each holder. */
  names: string[];
  /** By its path: the digests of a holder's name and of its code. */
  holders: Map<string, { name: string; body: string }>;
}

const shapes = new WeakMap<Content, FileShape | "unreadable">();

/** `undefined` where there is no such file. It parses, so ask only when a finding's place does not settle it. */
export function shapeOf({ tree }: Project, file: string): FileShape | "unreadable" | undefined {
  const content = tree.read(file);
  return (
    content && getOrCreate(shapes, content, () => (isSourceFile(file) ? read(file, content) : "unreadable"))
  );
}

function read(file: string, content: Content): FileShape | "unreadable" {
  try {
    const { all } = new Holders(parseExactly(file, content).ast);
    const digest = (name: string): string => hash(name).slice(0, 6);
    const holders = [...groupBy(all, ({ path }) => path)].map(
      ([path, alike]) =>
        [path, { name: digest(alike[0]?.name ?? ""), body: alike.map(bodyOf).join("") }] as const,
    );
    return { names: sortedUnique(all.slice(1).map(({ name }) => digest(name))), holders: new Map(holders) };
  } catch (error) {
    asUnreadable(error);
    return "unreadable";
  }
}
