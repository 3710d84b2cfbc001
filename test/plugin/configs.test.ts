import path from "node:path";
import { expect, test } from "vitest";
import plugin from "../../src";
import { comparable, lintAll, lintText, ruleOf } from "../support/eslint";
import { auditOf, configFile, declaring, HELD, project, UNDECLARED } from "../support/project";
import { fixture, scratchFolder, write } from "../support/scratch";

test.each([".", "backend", "frontend"])("ESLint started in %s finds what the audit finds", async (folder) => {
  const root = fixture("sample-app");
  const expected = comparable(auditOf(root)).filter((line) => folder === "." || line.startsWith(folder));
  expect(expected.length).toBeGreaterThan(2);
  expect(await lintAll(root, path.join(root, folder))).toEqual(expected);
});

test("strict turns the warnings of recommended into errors, in both config systems", () => {
  const { recommended, strict } = plugin.configs;
  expect(recommended.rules).toMatchObject({
    "care-rights/prefer-has-access": "warn",
    "care-rights/no-unknown-right": "error",
  });
  expect(strict.rules).toEqual(
    Object.fromEntries(Object.keys(recommended.rules).map((name) => [name, "error"])),
  );
  expect(plugin.configs["legacy-recommended"].rules).toEqual(recommended.rules);
  expect(plugin.configs["legacy-strict"].rules).toEqual(strict.rules);
});

test("settings override the config file", async () => {
  const root = project(configFile({ checks: [{ name: "may", position: 0 }] }));
  const settings = { "care-rights": { checks: [{ name: "may", position: 1 }] } };
  const code = `may("${HELD}", "frontend.a.b.c").then(run);`;
  expect(await lintText(root, "a.js", code)).toEqual([]);
  expect((await lintText(root, "a.js", code, [{ settings }])).map(ruleOf)).toEqual(["no-unknown-right"]);
});

test("settings can name the migrations of a project without a config file", async () => {
  const root = write(scratchFolder(), { "db/1.js": declaring({ [HELD]: ["user"] }) });
  const settings = { "care-rights": { migrations: "db" } };
  const messages = await lintText(
    root,
    "a.js",
    `hasAccess("${HELD}").then(run);\nhasAccess("${UNDECLARED}").then(run);`,
    [{ settings }],
  );
  expect(messages).toMatchObject([{ line: 2, messageId: "unknown" }]);
});

test.each([
  ["no migrations folder", () => scratchFolder(), /Found no migrations folder/],
  [
    "a configured folder that is missing",
    () => project(configFile({ migrations: "db" })),
    /folder db does not exist/,
  ],
  ["a wrong config key", () => project(configFile({ ignor: [] })), /"ignor"/],
])("%s is one error that names it", async (_, make, cause) => {
  expect(await lintText(make(), "a.js", `hasAccess("${HELD}").then(run);`)).toMatchObject([
    { severity: 2, message: expect.stringMatching(cause) },
  ]);
});

test("a Pug template is reported", async () => {
  const messages = await lintText(
    project(),
    "A.vue",
    '<template lang="pug">\na(v-if="isAdmin")\n</template>',
  );
  expect(messages).toMatchObject([{ message: expect.stringContaining("written in pug") }]);
});

test("a component that is parsed without the Vue parser is reported", async () => {
  const jsx = [{ languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } }];
  const messages = await lintText(project(), "A.vue", '<template><a v-if="isAdmin" /></template>', jsx);
  expect(messages).toMatchObject([{ message: expect.stringContaining("vue-eslint-parser") }]);
});
