import type { Linter, Rule } from "eslint";
import { RULES } from "../rules";
import { toEslintRule } from "./plugin/eslint-rule";
import { outsideFactsOf } from "./plugin/pass";
import { digestAround } from "./project/locate";
import type { Project } from "./project/project";
import { savedFile } from "./project/project-file";
import { importedByTests } from "./project/test-imports";
import { RULE_LEVELS } from "./workspace/config";
import { NAMESPACE, PACKAGE_NAME, VERSION } from "./workspace/package";

/** Spelt out, because ESLint's own type for it is not in every supported version. */
interface LegacyConfig {
  plugins: string[];
  settings: Record<string, unknown>;
  rules: Record<string, "warn" | "error">;
}

interface Plugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<string, Rule.RuleModule>;
  configs: Record<"recommended" | "strict", Linter.Config> &
    Record<"legacy-recommended" | "legacy-strict", LegacyConfig>;
}

/** Changes whenever the findings of a file may change although its text does not. */
function digestOf(project: Project): string {
  const facts = project.sources().flatMap((path) => {
    const file = savedFile(project, path);
    const found = RULES.map((rule) => outsideFactsOf(rule, file));
    // Most files have none, and a new one of those must not have all others linted again.
    return found.some(({ length }) => length > 0) ? [{ path, found }] : [];
  });
  return JSON.stringify([project.digest(), facts, importedByTests(project)]);
}

const settings = {
  [NAMESPACE]: {
    // `eslint --cache` hashes the serialised config, so this makes it notice a change in another file.
    toJSON(this: object): object {
      return { ...this, toJSON: undefined, digest: digestAround(process.cwd(), this, digestOf) };
    },
  },
};

function levels(isStrict: boolean): LegacyConfig["rules"] {
  return Object.fromEntries(
    RULES.map(({ name }) => [`${NAMESPACE}/${name}`, isStrict ? "error" : RULE_LEVELS[name]]),
  );
}

const plugin = {
  meta: { name: PACKAGE_NAME, version: VERSION, namespace: NAMESPACE },
  rules: Object.fromEntries(
    RULES.map((rule) => [rule.name, toEslintRule(rule) as unknown as Rule.RuleModule]),
  ),
} as Plugin;

function flatConfig(name: "recommended" | "strict"): Linter.Config {
  return {
    name: `${NAMESPACE}/${name}`,
    // The first pattern applies it to whatever is linted. The second makes sure that components are.
    files: ["**/*", "**/*.vue"],
    plugins: { [NAMESPACE]: plugin },
    settings,
    rules: levels(name === "strict"),
  };
}

plugin.configs = {
  recommended: flatConfig("recommended"),
  strict: flatConfig("strict"),
  "legacy-recommended": { plugins: [NAMESPACE], settings, rules: levels(false) },
  "legacy-strict": { plugins: [NAMESPACE], settings, rules: levels(true) },
};

export = plugin;
