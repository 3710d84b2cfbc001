import type { TSESTree } from "@typescript-eslint/utils";
import { getOrCreate, groupBy } from "../workspace/collections";
import { closest, contains, keyName, nodesIn, type Node } from "./nodes";
import type { Outline } from "./outline";

/** A stretch of code. Equal texts have the same `id`. */
export interface Piece {
  id: number;
  words: string[];
}

const WORD = /[\p{ID_Continue}$]+/gu;
/** The name under which the members stand that all code may depend on. */
const ALWAYS = "constructor";

/**
 * Tells which of a file's text can matter to the way some of its code runs: all that is outside its classes,
 * their members that assign to shared state, and the members that any of these name, in any number of steps.
 */
export class Dependencies {
  private readonly bodies: TSESTree.ClassBody[];
  private readonly frame: Piece;
  private readonly members: Map<string, Node[]>;
  private readonly alwaysUsed: Node[];
  private readonly digests = new Map<Node, string>();
  private readonly named = new Map<Node, { id: string; members: Node[] }>();

  /** @param pieces has those of earlier versions of the file, by their text. */
  constructor(
    private readonly outline: Outline,
    private readonly text: string,
    private readonly pieces: Map<string, Piece>,
  ) {
    // A template, or an escape in a name, can refer to a member without a word that shows it.
    const isPlain = !("templateBody" in outline.program) && !text.includes("\\u");
    this.bodies = (isPlain ? outline.classes : [])
      .filter((node) => !closest(node, ({ type }) => /Function|Class/.test(type)))
      .map(({ body }) => body);
    const starts = [0, ...this.bodies.map(({ range }) => range[1])];
    this.frame = this.pieceOf(
      starts.map((start, index) => text.slice(start, this.bodies[index]?.range[0])).join("{}"),
    );
    const writers = new Set(
      outline.assignments.filter(({ left }) => this.isShared(left)).map((write) => this.memberAround(write)),
    );
    this.members = groupBy(
      this.bodies.flatMap(({ body }) => body),
      (member) => (writers.has(member) ? undefined : keyName(member)) ?? ALWAYS,
    );
    this.alwaysUsed = this.membersNamed([ALWAYS, ...this.frame.words]);
  }

  /** Stays the same under any edit that cannot change what `node` does. */
  of(node: Node): string {
    return getOrCreate(this.digests, node, () => this.digestOf(node));
  }

  private digestOf(node: Node): string {
    const home = this.memberAround(node);
    const root = home && (node.parent === home || this.usesLocals(node)) ? home : node;
    const found = new Set([root, ...this.alwaysUsed]);
    for (const part of found) for (const member of this.read(part).members) found.add(member);
    // Code of the same text may stand elsewhere, among other variables.
    const place = !home ? node.range : root === home ? node.range.map((at) => at - home.range[0]) : [];
    return [this.frame.id, place.join(), ...Array.from(found, (part) => this.read(part).id)].join(";");
  }

  private read(node: Node): { id: string; members: Node[] } {
    return getOrCreate(this.named, node, () => {
      const { id, words } = this.pieceOf(this.text.slice(...node.range));
      const owner = this.bodies.findIndex((body) => contains(body, node));
      return { id: `${id} in ${owner}`, members: this.membersNamed(words) };
    });
  }

  private pieceOf(text: string): Piece {
    return getOrCreate(this.pieces, text, () => ({
      id: this.pieces.size,
      words: [...new Set(text.match(WORD))],
    }));
  }

  private membersNamed(words: string[]): Node[] {
    return words.filter((word) => this.members.has(word)).flatMap((word) => this.members.get(word) ?? []);
  }

  private memberAround(node: Node): Node | undefined {
    return this.bodies.find((body) => contains(body, node))?.body.find((member) => contains(member, node));
  }

  private declarationOf(node: Node): Node | undefined {
    return node.type === "Identifier" ? this.outline.variableOf(node)?.defs[0]?.name : undefined;
  }

  /** Whether `node` uses a variable that its member declares around it. */
  private usesLocals(node: Node): boolean {
    return nodesIn(node).some((part) => {
      const declared = this.declarationOf(part);
      return declared && !contains(node, declared) && this.memberAround(declared);
    });
  }

  /** Whether the target of an assignment is anything but a variable of a member, or a part of one. */
  private isShared(target: Node): boolean {
    if (target.type === "MemberExpression") return this.isShared(target.object);
    const declared = this.declarationOf(target);
    return !declared || !this.memberAround(declared);
  }
}
