/**
 * Lists the emits with the roles that reach them. In `socket.emit(name)`, the event is not known. The call then counts
 * for every event whose name could be passed to it as a string.
 */
import { isWhollyUnknown } from "../../values/strings";
import type { Pattern } from "../../names/pattern";
import { groupBy, uniqueBy } from "../../workspace/collections";
import { formatPlace } from "../../workspace/place";
import type { Importers } from "../files/importers";
import type { Gate, Link } from "../links";
import { quotedWordsIn } from "../files/markup";
import type { Module } from "../modules";
import type { Audience, Audiences, FileLinks } from "./audiences";

/** One place that sends an event. */
export interface Emit {
  event: Pattern;
  file: string;
  line: number;
  /** The roles that can get there. */
  roles: string[];
  gates: Gate[];
  /** It is only a string that may be handed to an emit whose event is not known. */
  isGuess?: true;
}

export function emitsOf(
  files: Map<string, FileLinks>,
  { ends, visitors }: Audiences,
  roles: string[],
  importers: Importers,
): Emit[] {
  const named = (audience: Audience | undefined): Pick<Emit, "roles" | "gates"> => ({
    roles: roles.filter((_, index) => ((audience?.roles ?? 0n) >> BigInt(index)) & 1n),
    gates: audience?.gates ?? [],
  });
  const emitsIn = (file: string, links: Link[]): Emit[] =>
    links.flatMap((link) =>
      link.to.kind === "emit"
        ? { event: link.to.event, file, line: link.to.line, ...named(ends.get(link)) }
        : [],
    );
  const guessesIn = ({ module, links, isParsed }: FileLinks): Emit[] => {
    const { file } = module;
    const words = isParsed
      ? links.flatMap((link) => (link.to.kind === "word" ? { ...link.to, audience: ends.get(link) } : []))
      : [...module.words, ...quotedWordsIn(module.markup)].map(([word, line]) => ({
          word,
          line,
          audience: visitors.get(file),
        }));
    return words.map(({ word, line, audience }) => ({
      event: [word],
      file,
      line,
      ...named(audience),
      isGuess: true,
    }));
  };

  const emits = [...files].flatMap(([file, { links }]) => emitsIn(file, links));
  const wrappers = groupBy(
    emits.filter((emit) => isWhollyUnknown(emit.event) && emit.roles.length > 0),
    ({ file }) => file,
  );
  const modules = [...files.values()].map(({ module }) => module);
  const guesses = [...wrappers].flatMap(([file, inFile]) => {
    const senders = new Set(inFile.flatMap((emit) => emit.roles));
    return suppliersOf(file, modules, importers)
      .flatMap((supplier) => files.get(supplier) ?? [])
      .flatMap(guessesIn)
      .map((guess) => ({ ...guess, roles: guess.roles.filter((role) => senders.has(role)) }))
      .filter((guess) => guess.roles.length > 0);
  });
  const alike = groupBy(emits, (emit) => `${formatPlace(emit)} ${String(emit.event)}`);
  return [
    ...[...alike.values()].map((ways) => ways.reduce((a, b) => merged(a, b, roles))),
    ...uniqueBy(guesses, (guess) => String([guess.event, guess.roles])),
  ];
}

/** The files that can hand a name to an emit in `file`. A component gets it from above, a module from anywhere. */
export function suppliersOf(file: string, all: Module[], importers: Importers): string[] {
  const wrapper = file.endsWith(".vue") ? all.find((module) => module.file === file) : undefined;
  if (!wrapper) return all.map((module) => module.file);
  const above = [...importers.leadingTo([wrapper])];
  const constants = above.flatMap(({ loads }) => loads.filter((loaded) => !loaded.endsWith(".vue")));
  return [...new Set([...above.map((module) => module.file), ...constants])];
}

function merged(a: Emit, b: Emit, roles: string[]): Emit {
  const wider = b.roles.length > a.roles.length ? b : a;
  return { ...wider, roles: roles.filter((role) => a.roles.includes(role) || b.roles.includes(role)) };
}
