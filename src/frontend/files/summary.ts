/** What each frontend file imports and emits, from a parse of its script alone. It is cached by the file's content. */
import { MENTIONS_SOCKET } from "../../conventions/frontend";
import { APP_FACTORIES, ROUTER_FACTORIES } from "../../conventions/vue";
import type { Project } from "../../project/project";
import { asUnreadable } from "../../syntax/failure";
import { mentionTest } from "../../syntax/mentions";
import { calleeName, nodesIn, stringValue, type Call } from "../../syntax/nodes";
import { parseScript } from "../../syntax/parse-script";
import { getOrCreate, own, uniqueBy } from "../../workspace/collections";
import { contentOf, type Content } from "../../workspace/tree";
import { specifiersAt } from "./imports";
import { markupOf, quotedWordsIn, remoteMembersIn, scriptFilesIn, type Word } from "./markup";
import { identifiersIn, ScriptFacts, type Import } from "./script-facts";

/** Plain JSON. */
export interface Summary {
  /** `global` is set where the file only registers it for the whole app: under that name, or "" if none is written. */
  imports: (Import & { global?: string })[];
  /** Without an `event`, only a full parse tells. `unusedIn` is the function around it, if the file never calls that. */
  emits: { event: string | undefined; line: number; unusedIn?: string | undefined }[];
  /** The events that a component can send its parent with no user at work. "*" is any. */
  firedEvents: string[];
  markup: string;
  /** The strings of one word in its script. */
  words: Word[];
  /** The members and exports that its script takes from anything. "*" is any. */
  taken: string[];
  exported: string[];
  /** The functions that it calls, and neither defines nor imports. */
  freeCalls: string[];
  localComponents: string[];
  /** The directives that it registers for the whole app. "*" is any. */
  directives: string[];
  remoteMembers: string[];
  entry?: "app" | "router" | undefined;
  /** Why it could not be parsed. All else then comes from a search for quoted words. */
  problem?: { line: number; reason: string };
}

type Stored = Record<string, { hash: string; summary: Summary }>;

const CACHE_ENTRY = "frontend";

const EMPTY: Summary = {
  imports: [],
  emits: [],
  firedEvents: [],
  markup: "",
  words: [],
  taken: [],
  exported: [],
  freeCalls: [],
  localComponents: [],
  directives: [],
  remoteMembers: [],
};

const known = new WeakMap<Content, Summary>();

export function summaryOf({ tree, cache, background }: Project, file: string): Summary {
  const content = tree.read(file) ?? contentOf("");
  const stored = own((cache.get(CACHE_ENTRY, "") ?? {}) as Stored, file);
  if (stored?.hash === content.hash) return stored.summary;
  return getOrCreate(
    known,
    content,
    () => (background?.summaryOf(file, content.hash) as Summary | undefined) ?? summarise(file, content),
  );
}

/** Keeps the summaries of `files` for the next run, and drops all others. */
export function saveSummaries(project: Project, files: string[]): void {
  const entries = files.map((file) => [
    file,
    { hash: project.tree.read(file)?.hash, summary: summaryOf(project, file) },
  ]);
  project.background?.stop();
  project.cache.set(CACHE_ENTRY, "", Object.fromEntries(entries));
}

export function summarise(file: string, content: Content): Summary {
  const text = content.text ?? "";
  const markup = file.endsWith(".vue") ? markupOf(text) : "";
  try {
    return fromScript(new ScriptFacts(parseScript(file, content)), markup, MENTIONS_SOCKET.test(text));
  } catch (error) {
    const { line, message } = asUnreadable(error);
    return fromWords(text, markup, { line, reason: message });
  }
}

function fromScript(facts: ScriptFacts, markup: string, mayHaveSocket: boolean): Summary {
  const selfStarted = facts.reachedFrom(() => false);
  const used = facts.reachedFrom((name) => markup.includes(name));
  const emits = facts.socketEmits.map(({ event, line, holder }) => ({
    event,
    line,
    unusedIn: used.has(holder) ? undefined : holder,
  }));
  const inMarkup = /\.\s*emit/.test(markup) ? [{ event: undefined, line: 1 }] : [];
  const registered = (kind: string): Call[] =>
    facts.registrations.filter((call) => calleeName(call) === kind);
  const imported = new Set(facts.imports.flatMap(({ locals }) => locals));
  const calls = (names: string[]): boolean => names.some((name) => facts.calls.has(name));
  return {
    imports: [
      ...facts.imports.map((entry) => withGlobalName(entry, facts, registered("component"))),
      ...scriptFilesIn(markup).map((path) => ({ specifier: [path], line: 1, locals: [] })),
    ],
    emits: mayHaveSocket ? [...inMarkup, ...emits] : [],
    firedEvents: facts.componentEmits.flatMap(({ event, holder }) =>
      selfStarted.has(holder) ? (event ?? "*") : [],
    ),
    markup,
    words: [...facts.words],
    taken: facts.takesAll ? ["*"] : [...facts.taken],
    exported: [...facts.exported],
    freeCalls: [...facts.calls]
      .filter(
        ([name, count]) =>
          count === facts.occurrences.get(name) && !facts.taken.has(name) && !imported.has(name),
      )
      .map(([name]) => name),
    localComponents: [...facts.localComponents],
    directives: registered("directive").map((call) => stringValue(call.arguments[0]) ?? "*"),
    remoteMembers: [...facts.remoteMembers, ...remoteMembersIn(markup)],
    entry: calls(APP_FACTORIES) ? "app" : calls(ROUTER_FACTORIES) ? "router" : undefined,
  };
}

/** Marks an import that serves nothing but `app.component(name, value)`. */
function withGlobalName(
  entry: Import,
  facts: ScriptFacts,
  registrations: Call[],
): Summary["imports"][number] {
  const [local] = entry.locals;
  const registration = registrations.find((call) => {
    if (local !== undefined)
      return (
        call.arguments.flatMap(identifiersIn).filter((name) => name === local).length ===
        facts.occurrences.get(local)
      );
    const loaded = call.arguments.flatMap(nodesIn).flatMap(specifiersAt);
    // A loop over a folder registers each file under a name that it works out.
    return entry.specifier.length > 1
      ? stringValue(call.arguments[0]) === undefined
      : loaded.some((specifier) => String(specifier) === String(entry.specifier));
  });
  return registration ? { ...entry, global: stringValue(registration.arguments[0]) ?? "" } : entry;
}

const mentionsEmit = mentionTest(["emit", "emitWithAck"]);
const mentionsApp = mentionTest(APP_FACTORIES.filter((name) => name !== "Vue"));
const mentionsRouter = mentionTest(ROUTER_FACTORIES);
const QUOTED_PATH = /["'`]((?:\.\.?|[@~#$]\w*)\/[^"'`\s$*]{0,300})(?:(\$\{|\*)|["'`])/g;

/** A file that cannot be parsed may load each path that it quotes, and may emit each word that it quotes. */
function fromWords(text: string, markup: string, problem: { line: number; reason: string }): Summary {
  const { line } = problem;
  const mayLoadFolder = /\b(import\s*\(|import\.meta|require\b)/.test(text);
  const specifiers = [...text.matchAll(QUOTED_PATH)]
    .map(({ 1: path = "", 2: hole }) => (hole !== undefined || path.endsWith("/") ? [path, ""] : [path]))
    .filter((specifier) => specifier.length === 1 || mayLoadFolder);
  return {
    ...EMPTY,
    imports: specifiers.map((specifier) => ({ specifier, line, locals: [] })),
    emits: mentionsEmit(text) && MENTIONS_SOCKET.test(text) ? [{ event: undefined, line }] : [],
    firedEvents: ["*"],
    markup,
    words: uniqueBy(quotedWordsIn(text), ([word]) => word),
    taken: ["*"],
    entry: mentionsApp(text) ? "app" : mentionsRouter(text) ? "router" : undefined,
    problem,
  };
}
