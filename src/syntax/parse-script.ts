import type { TSESTree } from "@typescript-eslint/utils";
import type { Content } from "../workspace/tree";
import { Unreadable } from "./outline";
import { keptTree, parseSource } from "./parse";
import { LONE_CR, splitComponent } from "./parsers";
import { checkSourceSize } from "./size";
import { trySkim } from "./skim";

/** What may stand before a script that is surely a block of its own: nothing, or a whole template. */
const ENDS_TEMPLATE = /(?:^|\n<\/template>|<\/template>\n|^<template>.*<\/template>)\s*$/;

/**
 * The code of a file. It costs less than `parseSource`, since it may leave out the template, the comments and the
 * `parent` of each node. Throws `Unreadable`.
 */
export function parseScript(file: string, content: Content): TSESTree.Program {
  const { text } = content;
  if (text === undefined) throw new Unreadable(content.error);
  const kept = keptTree(file, content);
  if (kept) return kept.ast;
  checkSourceSize(file, text);
  const script = file.endsWith(".vue") ? plainScriptOf(text) : /\.[cm]?js$/.test(file) ? text : undefined;
  return (script === undefined ? undefined : trySkim(script)) ?? parseSource(file, content).ast;
}

function plainScriptOf(component: string): string | undefined {
  const parts = splitComponent(component.replace(LONE_CR, "\n"));
  if (!parts || !ENDS_TEMPLATE.test(parts.markup)) return undefined;
  if (parts.markup.lastIndexOf("<!--") > parts.markup.lastIndexOf("-->")) return undefined;
  // The line ends before the script keep its lines in place.
  return parts.markup.replace(/[^\n]+/g, "") + parts.code;
}
