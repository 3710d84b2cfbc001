/**
 * Lets the roles flow along the links, from the entries until nobody gets any further. A part that teachers reach by
 * one link and mentors by another has both as its audience.
 */
import { addTo, getOrCreate, memoised } from "../../workspace/collections";
import { PART, type Gate, type Link, type PartTarget } from "../links";
import type { Frontend } from "../frontend";
import { mayTake, type Module } from "../modules";

/** Who gets somewhere, as one bit for each role, and the gates on the way of those who came last. */
export interface Audience {
  roles: bigint;
  gates: Gate[];
}

export interface FileLinks {
  module: Module;
  links: Link[];
  /** If not, its links all start from `whole`, which every way into the file reaches. */
  isParsed: boolean;
}

export interface Audiences {
  /** By file, who comes in by each way. */
  arrivals: Map<string, Map<string, bigint>>;
  /** Who comes to each file that was not parsed. */
  visitors: Map<string, Audience | undefined>;
  /** The emits and words that somebody reaches. */
  ends: Map<Link, Audience & { file: string }>;
}

const NOBODY: Audience = { roles: 0n, gates: [] };
const COMPONENT_PARTS: string[] = [PART.start, PART.placed, PART.usable, PART.displayed];

/** `guesses` says whether a link counts that the code only may take. */
export function audiencesOf(
  { entries, onlyLoads }: Frontend,
  roles: string[],
  files: Map<string, FileLinks>,
  guesses: "with guesses" | "without guesses",
): Audiences {
  const mayGuess = guesses === "with guesses";
  const everyone = (1n << BigInt(roles.length)) - 1n;
  const audiences = new Map<string, Map<string, Audience>>();
  const result: Omit<Audiences, "visitors"> = { arrivals: new Map(), ends: new Map() };
  const takers = new Map<Link, bigint>();
  /** The links whose parts have gained roles, each with its file. */
  const pending = new Map<Link, FileLinks>();

  /** Who takes `link`, unless that is nobody new. */
  function audienceOf(file: string, link: Link): Audience | undefined {
    const parts = audiences.get(file);
    if (link.parts.some((part) => !parts?.has(part))) return undefined;
    let bits = everyone;
    for (const part of link.parts) bits &= (parts?.get(part) ?? NOBODY).roles;
    for (const { closedTo } of link.gates)
      for (const role of closedTo) bits &= ~(1n << BigInt(roles.indexOf(role)));
    if (bits === (takers.get(link) ?? 0n)) return undefined;
    takers.set(link, bits);
    if (link.parts.length === 1 && link.gates.length === 0) return parts?.get(link.parts[0] ?? "");
    const passed = link.parts.flatMap((part) => parts?.get(part)?.gates ?? []);
    return { roles: bits, gates: [...new Set([...passed, ...link.gates])] };
  }

  function widen(target: FileLinks, part: string, audience: Audience): void {
    const parts = getOrCreate(audiences, target.module.file, () => new Map<string, Audience>());
    const known = parts.get(part) ?? NOBODY;
    if ((audience.roles & ~known.roles) === 0n) return;
    parts.set(part, { roles: known.roles | audience.roles, gates: audience.gates });
    for (const link of linksByPart(target).get(part) ?? []) pending.set(link, target);
  }

  function follow(from: FileLinks | undefined, link: Link): void {
    if (link.isGuess && !mayGuess) return;
    const file = from?.module.file ?? "";
    const audience = audienceOf(file, link);
    const { to } = link;
    if (!audience) return;
    if (to.kind !== "part") {
      result.ends.set(link, { ...audience, file });
      return;
    }
    const target = to.file === undefined ? from : files.get(to.file);
    if (!target || (to.file !== undefined && onlyLoads(file, to.file))) return;
    const arrivals = getOrCreate(result.arrivals, target.module.file, () => new Map<string, bigint>());
    // Each importer of a module may use other exports of it.
    const way = to.part === PART.whole && !target.module.file.endsWith(".vue") ? file : to.part;
    arrivals.set(way, (arrivals.get(way) ?? 0n) | audience.roles);
    for (const part of partsMeant(from, to, target, mayGuess)) widen(target, part, audience);
  }

  for (const link of entries) follow(undefined, link);
  for (const [link, file] of pending) {
    pending.delete(link);
    follow(file, link);
  }
  return {
    ...result,
    visitors: new Map([...audiences].map(([file, parts]) => [file, parts.get(PART.whole)])),
  };
}

const linksByPart = memoised((file: FileLinks): Map<string, Link[]> => {
  const index = new Map<string, Link[]>();
  for (const link of file.links) for (const part of new Set(link.parts)) addTo(index, part, link);
  return index;
});

function partsMeant(
  from: FileLinks | undefined,
  to: PartTarget,
  target: FileLinks,
  mayGuess: boolean,
): string[] {
  if (!target.isParsed) return [PART.whole];
  const known = linksByPart(target);
  if (to.part === PART.whole) {
    const used = from && mayGuess ? [...known.keys()].filter((part) => mayUse(from, part)) : [];
    return [...(target === from ? [] : COMPONENT_PARTS), ...used];
  }
  if (!to.part.startsWith("export ") || target === from) return [to.part];
  // Only some exports have parts for their members.
  return [PART.start, known.has(to.part) ? to.part : to.part.replace(/\.[^]*/, "")];
}

/** A file that was not parsed can use only the members and exports that it names. */
function mayUse({ module, isParsed }: FileLinks, part: string): boolean {
  const name = /^(?:member|export) ([^.]*)/.exec(part)?.[1];
  return name !== undefined && (isParsed || name === "default" || mayTake(module, name));
}
