/** The links of every file of the frontend. A file starts out with those that its summary gives, until it is parsed. */
import { derivedFrom } from "../../project/derived";
import { hasCheck } from "../../project/has-check";
import type { Project } from "../../project/project";
import { savedFile } from "../../project/project-file";
import { asUnreadable } from "../../syntax/failure";
import { templateProblem } from "../../syntax/template";
import { own } from "../../workspace/collections";
import { hash } from "../../workspace/hash";
import { customDirectivesIn, scriptFilesIn, tagKey } from "../files/markup";
import { traitsFinder, type Traits } from "../files/traits";
import type { Frontend } from "../frontend";
import { always, asGuess, memberPart, PART, toPart, type Link } from "../links";
import type { Module, Unfollowed } from "../modules";
import type { FileLinks } from "./audiences";
import { linksOf, type Context } from "./file-links";
import { suppliersOf } from "./reached-emits";

export class Graph {
  readonly files: Map<string, FileLinks>;
  private readonly traitsOf: (file: string) => Traits;
  /** A member that is called on `$parent`, `$root` or a ref's ref may be any component's. */
  private readonly remoteMembers: string[];
  /** The files whose strings may become the name of an event. */
  private readonly suppliers: Set<string>;

  constructor(
    private readonly project: Project,
    private readonly frontend: Frontend,
  ) {
    const { all, modules, importers } = frontend;
    this.files = new Map(all.map((module) => [module.file, summarised(module)]));
    this.traitsOf = traitsFinder(project, modules);
    this.remoteMembers = [...new Set(all.flatMap(({ remoteMembers }) => remoteMembers))];
    const wrappers = all.filter(({ emits }) => emits.some(({ event }) => event === undefined));
    this.suppliers = new Set(wrappers.flatMap(({ file }) => suppliersOf(file, all, importers)));
  }

  /** Whether a file has a check, or uses a directive that may have one. */
  mayHaveGates({ file, markup }: Module): boolean {
    const { modules, globals } = this.frontend;
    const homes = customDirectivesIn(markup).flatMap((name) => [
      file,
      ...(own(globals.directives, tagKey(name)) ?? own(globals.directives, "*") ?? []),
    ]);
    const scripts = modules.closure(homes, (loaded) => !loaded.endsWith(".vue"));
    return [{ file }, ...scripts].some((module) => hasCheck(this.project, module.file));
  }

  /** Gives a file the links that its code and template show. One that cannot be read keeps those of its summary. */
  parse(module: Module, unreadGates: "open" | "closed"): void {
    const { file, loads, markup } = module;
    const { modules, globals } = this.frontend;
    if (module.problem) return;
    const components = loads.filter((loaded) => loaded.endsWith(".vue"));
    const context: Context = {
      globals,
      traits: Object.fromEntries(components.map((loaded) => [loaded, this.traitsOf(loaded)])),
      mayHaveGates: unreadGates === "closed" || this.mayHaveGates(module),
      closesUnread: unreadGates === "closed",
      suppliesEvents: this.suppliers.has(file),
    };
    const name = `links_${unreadGates}_${hash(file)}`;
    const { links, problem } = derivedFrom(this.project, name, hash(JSON.stringify(context)), (tracked) =>
      readLinks(tracked, file, context),
    );
    if (problem) modules.unfollowed.push(problem);
    const scripts = scriptFilesIn(markup).flatMap((path) => modules.resolve(file, [path]));
    const guesses = [
      ...scripts.map((script) => toPart(PART.whole, script)),
      ...this.remoteMembers.map((member) => toPart(memberPart(member))),
    ].map((target) => asGuess(always(PART.start, target)));
    if (links) this.files.set(file, { module, links: [...links, ...guesses], isParsed: true });
  }
}

/** Whoever enters the file may get to all that it loads and emits. */
function summarised(module: Module): FileLinks {
  const links = [
    ...module.loads.map((file) => always(PART.whole, toPart(PART.whole, file))),
    ...module.emits.map(({ event, line }) =>
      always(PART.whole, { kind: "emit", event: event === undefined ? ["", ""] : [event], line }),
    ),
  ];
  return { module, links: links.map(asGuess), isParsed: false };
}

function readLinks(
  project: Project,
  file: string,
  context: Context,
): { links?: Link[]; problem?: Unfollowed } {
  try {
    const source = savedFile(project, file).analyse();
    const unread = templateProblem(source.parsed);
    if (unread) throw unread;
    return { links: linksOf(project, source, context) };
  } catch (error) {
    const { line, message } = asUnreadable(error);
    return { problem: { file, line, reason: message } };
  }
}
