import { IS_PLUGIN } from "../workspace/package";
import { locateIn } from "./locations";
import type { Node } from "./nodes";
import type { Parsed } from "./outline";
import { parsePlainMarkup } from "./plain-template/markup";
import { checkTagDepth, fragmentOf, templateOf, type Fragment } from "./template";

export interface Options {
  sourceType: "module" | "commonjs";
  ecmaFeatures: { jsx: boolean };
  /** Whether the fields of each node must come in the order that ESLint's own parser gives them. */
  exact: boolean;
  /** The Vue parser asks for them. */
  tokens?: boolean;
}

interface Parser {
  parseForESLint(text: string, options: Options): Parsed;
}

export const SYNTAX = { ecmaVersion: "latest", range: true, loc: true, comment: true } as const;

/** The Vue parser does not count it as a line end. */
export const LONE_CR = /\r(?!\n)/g;

const PLAIN_SCRIPT = /<script(?: setup)?>/;
const SCRIPT_END = "</script>";
/** A further block, or a line end that the two parsers count differently. */
const NEEDS_WHOLE_FILE = /<\/?(?:script|template)|[\u2028\u2029]/i;

const espree: Parser = {
  parseForESLint(text, options) {
    const parser = require("espree") as { parse(text: string, options: Options): Parsed["ast"] };
    try {
      // ESLint mostly parses without JSX, and a second kind of parser in its process slows both.
      return { ast: parser.parse(text, { ...options, ecmaFeatures: { jsx: false } }) };
    } catch {
      return { ast: parser.parse(text, options) };
    }
  },
};

/** What the quicker parser refuses goes to espree, so that errors are worded as in ESLint. */
const javascript: Parser = {
  parseForESLint: (text, options) =>
    (options.exact ? undefined : tryParse(text, options)) ?? espree.parseForESLint(text, options),
};

const typescript: Parser = {
  parseForESLint: (text, options) =>
    (require("@typescript-eslint/parser") as Parser).parseForESLint(text, options),
};

const vue: Parser = {
  parseForESLint(given, options) {
    checkTagDepth(given);
    const text = given.replace(LONE_CR, "\n");
    return (options.exact ? undefined : parseInTwo(text, options)) ?? parseComponent(text, options);
  },
};

export function parserFor(file: string): Parser {
  if (file.endsWith(".vue")) return vue;
  return /\.[cm]?tsx?$/.test(file) ? typescript : javascript;
}

type Wanted = Pick<Options, "sourceType" | "tokens">;

/**
 * Parses JavaScript with the quicker parser, or gives nothing. Meriyah saves a cold audit 8%.
 * Under ESLint, espree is warm anyway, and meriyah would add 5%.
 */
function tryParse(text: string, wanted: Wanted = { sourceType: "module" }): Parsed | undefined {
  try {
    return IS_PLUGIN
      ? espree.parseForESLint(text, { ...SYNTAX, ecmaFeatures: { jsx: false }, exact: true, ...wanted })
      : parseWithMeriyah(text, wanted);
  } catch {
    return undefined;
  }
}

function parseWithMeriyah(text: string, { sourceType, tokens: wantsTokens }: Wanted): Parsed {
  const { parse } = require("meriyah") as typeof import("meriyah");
  const [comments, tokens]: [object[], object[]] = [[], []];
  const program = parse(text, {
    sourceType,
    ranges: { range: true },
    // The Vue parser moves each location.
    loc: wantsTokens ?? false,
    raw: true,
    lexical: true,
    onComment(type, value, start, end, loc) {
      comments.push({ type: type === "MultiLine" ? "Block" : "Line", value, range: [start, end], loc });
    },
    onToken: wantsTokens
      ? (type, start, end, loc) =>
          tokens.push({ type, value: text.slice(start, end), range: [start, end], loc })
      : undefined,
  });
  const ast = Object.assign(program, { comments, tokens }) as unknown as Parsed["ast"];
  locateIn(text, ast);
  return { ast };
}

function parseComponent(text: string, options: Options): Parsed {
  const parser = { js: javascript, jsx: javascript, ts: typescript, tsx: typescript };
  const jsx = !/<script[^>]*\blang=["']?ts["'\s>]/.test(text);
  const given = { ...options, tokens: true, parser, ecmaFeatures: { jsx } };
  return (require("vue-eslint-parser") as Parser).parseForESLint(text, given);
}

/** For a template without attributes, and an empty script after it. */
function parsePlainComponent(text: string): Parsed | undefined {
  const fragment = parsePlainMarkup(text) as (Node & Pick<Fragment, "children">) | undefined;
  const [template, , other] = fragment?.children ?? [];
  if (!fragment || other || !template || !text.startsWith("<template>", template.range[0])) return undefined;
  locateIn(text, fragment);
  const services = { getDocumentFragment: () => ({ ...fragment, comments: [] }) };
  return { ast: { templateBody: template } as unknown as Parsed["ast"], services };
}

/** A component that has one plain script, with no block but styles after it. */
interface SplitComponent {
  /** All before the script's tag. */
  markup: string;
  tag: string;
  code: string;
}

export function splitComponent(text: string): SplitComponent | undefined {
  const tag = PLAIN_SCRIPT.exec(text);
  const start = tag ? tag.index + tag[0].length : -1;
  const end = text.indexOf(SCRIPT_END, start);
  if (!tag || end < 0) return undefined;
  const [markup, script] = [text.slice(0, tag.index), text.slice(start, end)];
  const others = [markup.replace(/<\/?template/g, ""), script, text.slice(end + SCRIPT_END.length)];
  if (others.some((part) => NEEDS_WHOLE_FILE.test(part))) return undefined;
  return { markup, tag: tag[0], code: script };
}

/**
 * The same tree, but sooner, for a plain script that follows the template. The Vue parser would
 * read that script as HTML first, and move each of its nodes afterwards. Nothing for any other file.
 */
function parseInTwo(text: string, options: Options): Parsed | undefined {
  const parts = splitComponent(text);
  if (!parts) return undefined;
  const withoutScript = parts.markup + parts.tag + SCRIPT_END;
  const markup = parsePlainComponent(withoutScript) ?? parseComponent(withoutScript, options);
  const block = fragmentOf(markup)?.children.at(-1);
  if (block?.type !== "VElement" || block.range[0] !== parts.markup.length) return undefined;
  // Blanks keep the script in its place.
  const blanks = (parts.markup + parts.tag).replace(/[^\n]+/g, ({ length }) => " ".repeat(length));
  const ast = tryParse(blanks + parts.code)?.ast;
  if (!ast) return undefined;
  ast.range[0] = parts.markup.length + parts.tag.length;
  return { ...markup, ast: Object.assign(ast, { templateBody: templateOf(markup.ast) }) };
}
