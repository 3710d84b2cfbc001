import type { Parsed } from "./outline";
import { checkTagDepth, fragmentOf, templateOf } from "./template";

interface Options {
  sourceType: string;
  ecmaFeatures: { jsx: boolean };
}

interface Parser {
  parseForESLint(text: string, options: Options): Parsed;
}

/** The Vue parser does not count it as a line end. */
export const LONE_CR = /\r(?!\n)/g;

const PLAIN_SCRIPT = /<script(?: setup)?>/;
const SCRIPT_END = "</script>";
/** A further block, or a line end that the two parsers count differently. */
const NEEDS_WHOLE_FILE = /<\/?(?:script|template)|[\u2028\u2029]/i;

const javascript: Parser = {
  parseForESLint(text, options) {
    const espree = require("espree") as { parse(text: string, options: Options): Parsed["ast"] };
    try {
      // ESLint mostly parses without JSX, and a second kind of parser in its process slows both.
      return { ast: espree.parse(text, { ...options, ecmaFeatures: { jsx: false } }), scopeManager: null };
    } catch {
      return { ast: espree.parse(text, options), scopeManager: null };
    }
  },
};

const typescript: Parser = {
  parseForESLint: (text, options) =>
    (require("@typescript-eslint/parser") as Parser).parseForESLint(text, options),
};

const vue: Parser = {
  parseForESLint(given, options) {
    checkTagDepth(given);
    const text = given.replace(LONE_CR, "\n");
    return parseInTwo(text, options) ?? parseComponent(text, options);
  },
};

export function parserFor(file: string): Parser {
  if (file.endsWith(".vue")) return vue;
  return /\.[cm]?tsx?$/.test(file) ? typescript : javascript;
}

function parseComponent(text: string, options: Options): Parsed {
  const parser = { js: javascript, jsx: javascript, ts: typescript, tsx: typescript };
  const jsx = !/<script[^>]*\blang=["']?ts["'\s>]/.test(text);
  const given = { ...options, tokens: true, parser, ecmaFeatures: { jsx } };
  return (require("vue-eslint-parser") as Parser).parseForESLint(text, given);
}

/**
 * The same tree, but sooner, for a plain script that follows the template. The Vue parser would
 * read that script as HTML first, and move each of its nodes afterwards. Nothing for any other file.
 */
function parseInTwo(text: string, options: Options): Parsed | undefined {
  const tag = PLAIN_SCRIPT.exec(text);
  const start = tag ? tag.index + tag[0].length : -1;
  const end = text.indexOf(SCRIPT_END, start);
  if (!tag || end < 0) return undefined;
  const [head, script] = [text.slice(0, start), text.slice(start, end)];
  const others = [
    head.slice(0, tag.index).replace(/<\/?template/g, ""),
    script,
    text.slice(end + SCRIPT_END.length),
  ];
  if (others.some((part) => NEEDS_WHOLE_FILE.test(part))) return undefined;

  const markup = parseComponent(head + SCRIPT_END, options);
  const block = fragmentOf(markup)?.children.at(-1);
  if (block?.type !== "VElement" || block.range[0] !== tag.index) return undefined;
  try {
    const blanks = head.replace(/[^\n]+/g, ({ length }) => " ".repeat(length));
    const { ast } = javascript.parseForESLint(blanks + script, options);
    [ast.range[0], ast.loc.start] = [start, markup.ast.loc.start];
    return { ...markup, ast: Object.assign(ast, { templateBody: templateOf(markup.ast) }) };
  } catch {
    return undefined; // The Vue parser words the error.
  }
}
