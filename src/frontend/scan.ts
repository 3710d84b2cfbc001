import type { Pattern } from "../names/pattern";

/** What the text of a frontend file shows without parsing. */
export interface Scan {
  /** The text, with its comments blanked. */
  code: string;
  startsApp: boolean;
  isEntry: boolean;
  /** One with holes is built at run time. */
  imports: { specifier: Pattern; line: number }[];
  /** Without an `event`, only parsing tells what it sends, or whether it is the socket's. */
  emits: { event: string | undefined; line: number }[];
}

export const SOCKET_NAME = /socket|^\$?io$/i;
export const EMIT_METHOD = /^emit(WithAck)?$/;
const BUS_NAME = /bus|emitter|mitt|^(ctx|context)$/i;

const BLOCK = /<!--[^]*?-->|(<script\b[^>]*>)([^]*?)(?=<\/script)|<style\b[^]*?<\/style/g;
const STRING_OR_COMMENT =
  /\\.|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`|(\/\/.*|\/\*[^]*?\*\/)/g;
const STATIC_IMPORT = /(?:\bfrom|\bimport|<script\b[^>]*\bsrc=)\s*["']([^"'\n]+)["']/g;
const CALLED_IMPORT =
  /(?<![.\w$])(?:import|require|import\.meta\.glob(?:Eager)?)\s*\(((?:[^()]|\([^()]*\))*)\)/g;
const QUOTED = /"([^"]*)"|'([^']*)'|`([^`]*)`/g;
const EMIT = /\.\s*emit(?:WithAck)?\s*(?:\?\.)?\(\s*(?:(["'`])([^"'`$\\\n]+)\1\s*[,)])?/g;
const LAST_NAME = /([\w$]+)[\s?!]*$/;
const LINE_END = /\r\n|[\n\r\u2028\u2029]/g;
const LONGEST_RECEIVER = 200;

export function scan(file: string, text: string): Scan {
  const code = file.endsWith(".vue")
    ? text.replace(BLOCK, (all, tag?: string, script?: string) =>
        tag ? tag + withoutComments(script ?? "") : blank(all),
      )
    : withoutComments(text);
  const lineAt = lineFinder(code);
  const imports = [
    ...[...code.matchAll(STATIC_IMPORT)].map(({ 1: specifier = "", index }) => ({
      specifier: [specifier],
      line: lineAt(index),
    })),
    ...[...code.matchAll(CALLED_IMPORT)].flatMap(({ 0: call, 1: argument = "", index }) =>
      specifiersIn(call, argument).map((specifier) => ({ specifier, line: lineAt(index) })),
    ),
  ];
  const emits = [...code.matchAll(EMIT)].flatMap(({ 0: call, 2: event, index }) => {
    const receiver = LAST_NAME.exec(code.slice(Math.max(0, index - LONGEST_RECEIVER), index))?.[1] ?? "";
    const isSocket = SOCKET_NAME.test(receiver);
    if (!isSocket && BUS_NAME.test(receiver)) return [];
    return [{ event: isSocket ? event : undefined, line: lineAt(index + call.indexOf("emit")) }];
  });
  const startsApp = /\b(?:create(?:SSR)?App|new Vue)\s*\(/.test(code);
  const isEntry = startsApp || /\b(?:createRouter|new VueRouter)\s*\(/.test(code);
  return { code, imports, emits, startsApp, isEntry };
}

/** The strings of one word in `code`, apart from those that something emits or listens to. */
export function wordsIn(code: string): { word: string; line: number }[] {
  const lineAt = lineFinder(code);
  return [...code.matchAll(/(?<!(?:emit|\bon|\boff)\(\s{0,80})(["'`])([\w:.-]+)\1/g)].map(
    ({ 2: word = "", index }) => ({
      word,
      line: lineAt(index),
    }),
  );
}

/** The modules that `import(argument)` or the like can name. */
function specifiersIn(call: string, argument: string): Pattern[] {
  const quoted = [...argument.matchAll(QUOTED)].map((match) => match[1] ?? match[2] ?? match[3] ?? "");
  if (call.includes(".glob"))
    return quoted.filter((glob) => glob.includes("*")).map((glob) => glob.split(/\*\*\/\*|\*+|\{[^}]*\}/));
  const pieces = argument
    .replace(QUOTED, "\0")
    .split("+")
    .map((piece) => (piece.trim() === "\0" ? quoted.shift() : undefined) ?? "${}");
  return [pieces.join("").split(/(?:\$\{[^}]*\})+/)];
}

function withoutComments(script: string): string {
  return script.replace(STRING_OR_COMMENT, (all, comment?: string) => (comment ? blank(comment) : all));
}

function blank(text: string): string {
  return text.replace(/.+/g, " ");
}

function lineFinder(text: string): (index: number) => number {
  let [position, line] = [0, 1];
  return (index) => {
    if (index < position) [position, line] = [0, 1];
    line += text.slice(position, index).match(LINE_END)?.length ?? 0;
    position = index;
    return line;
  };
}
