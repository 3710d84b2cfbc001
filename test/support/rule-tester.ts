import path from "node:path";
import { RuleTester } from "@typescript-eslint/rule-tester";
import typescriptParser from "@typescript-eslint/parser";
import { afterAll, describe, it } from "vitest";
import vueParser from "vue-eslint-parser";
import plugin from "../../src";
import { HELD, MIGRATIONS, project } from "./project";

Object.assign(RuleTester, { afterAll, describe, it });

const VUE = { parser: vueParser, parserOptions: { parser: typescriptParser, sourceType: "module" } };

/**
 * Tests one rule in a small project that has `files`. `valid` and `invalid` hold the cases under their names.
 * A case is its code, or an object with a `filename` below the root.
 */
export function testRule(
  name,
  { files, valid = {}, invalid = {}, filename: usual = "backend/webserver/sockets/tag.js" },
) {
  const root = project(files);
  const place = ([title, given]) => {
    const { filename, ...rest } = typeof given === "string" ? { code: given } : given;
    const isVue = /^<(template|script)/.test(rest.code);
    const file = filename ?? (isVue ? "frontend/src/components/dashboard/Tags.vue" : usual);
    const named = /^\d+$/.test(title) ? rest : { name: title, ...rest };
    return { ...named, filename: path.join(root, file), ...(isVue && { languageOptions: VUE }) };
  };
  new RuleTester().run(name, plugin.rules[name], {
    valid: Object.entries(valid).map(place),
    invalid: Object.entries(invalid).map(place),
  });
}

export const NEW_MIGRATION = `${MIGRATIONS}/2-new.js`;

/**
 * An invalid case. Each «marked» stretch of `marked` is where one error with `messageId` is expected.
 * A suggestion is given as its message id and a `[before, after]` replacement in the code.
 */
export function reports(messageId, marked, { suggest, data, ...rest } = {}) {
  const code = marked.replace(/[«»]/g, "");
  const position = (index) => {
    const lines = marked.slice(0, index).replace(/[«»]/g, "").split("\n");
    return [lines.length, lines.at(-1).length + 1];
  };
  const errors = [...marked.matchAll(/«[^»]*»/g)].map(({ 0: stretch, index }) => {
    const [[line, column], [endLine, endColumn]] = [position(index), position(index + stretch.length)];
    const suggestions = suggest?.map(([id, before, after]) => ({
      messageId: id,
      output: code.replace(before, () => after),
    }));
    return { messageId, line, column, endLine, endColumn, suggestions, ...(data && { data }) };
  });
  return { code, errors, ...rest };
}

/** A socket class whose method `save` has `body`. */
export const socket = (body, members = "") =>
  `class TagSocket extends Socket { async save(data) { ${body} } ${members} }`;

export const component = (template, options = "") =>
  `<template>${template}</template>\n<script>export default { ${options} };</script>`;

export const setupComponent = (script, template = "<a />") =>
  `<script setup>${script}</script>\n<template>${template}</template>`;

/** The frontend's check of `right`, in a template. In a component's script it follows `this.`. */
export const getter = (right = HELD) => `$store.getters['auth/checkRight']('${right}')`;

export const AUTH_STORE = {
  "frontend/src/store/auth.js": `export default { namespaced: true, getters: {
    getUser: (state) => state.user,
    isAdmin: (state) => state.user.isAdmin,
    checkRight: (state, getters) => (right) => getters.isAdmin || state.user.rights.includes(right),
    canEdit: (state, getters) => getters.checkRight("${HELD}"),
    canEditLater: async (state, getters) => getters.checkRight("${HELD}"),
    checkLater: (state, getters) => async (right) => getters.checkRight(right),
  } };`,
};
