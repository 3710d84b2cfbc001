import type { TSESTree } from "@typescript-eslint/utils";
import type { Content } from "../workspace/tree";
import { templateOf } from "./template";
import { Unreadable, type Parsed } from "./outline";
import { keptTree, parseSource } from "./parse";
import { LONE_CR, parseWithMeriyah, splitComponent } from "./parsers";
import { checkSourceSize } from "./size";

/** The code of a file, without the template of a component. Its nodes may lack `parent`. */
export interface Script {
  program: TSESTree.Program;
  /** The text of the template, for a word search that tells whether it is worth parsing. */
  markup: string;
}

/** What may stand before a script that is surely a block of its own: nothing, or a whole template. */
const ENDS_TEMPLATE = /(?:^|\n<\/template>|^<template>.*<\/template>)\s*$/;

/** Costs a third of `parseSource`, since it leaves out the template and the scopes. Throws `Unreadable`. */
export function parseScript(file: string, content: Content): Script {
  const { text } = content;
  if (text === undefined) throw new Unreadable(content.error);
  const kept = keptTree(file, content);
  if (kept) return scriptOf(kept, text);
  checkSourceSize(file, text);
  const parts = file.endsWith(".vue") ? splitAtTopLevel(text) : { script: text, markup: "" };
  const parsed = parts && !/\.[cm]?tsx?$/.test(file) ? parseWithMeriyah(parts.script, "module") : undefined;
  return parts && parsed
    ? { program: parsed.ast, markup: parts.markup }
    : scriptOf(parseSource(file, content), text);
}

function splitAtTopLevel(text: string): { script: string; markup: string } | undefined {
  const parts = splitComponent(text.replace(LONE_CR, "\n"));
  if (!parts || !ENDS_TEMPLATE.test(parts.markup)) return undefined;
  return parts.markup.lastIndexOf("<!--") > parts.markup.lastIndexOf("-->") ? undefined : parts;
}

function scriptOf({ ast }: Parsed, text: string): Script {
  const template = templateOf(ast);
  return { program: ast, markup: template ? text.slice(...template.range) : "" };
}
