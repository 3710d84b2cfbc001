import parseOnly from "./parse-only.config.mjs";

// What ESLint itself costs once any rule is on.
export default [
  ...parseOnly,
  { plugins: { idle: { rules: { idle: { create: () => ({}) } } } }, rules: { "idle/idle": "error" } },
];
