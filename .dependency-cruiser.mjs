/** A layer imports only from itself and from earlier ones. Folders that share a layer do not import each other. */
const LAYERS = [
  ["src/conventions/"],
  ["src/names/"],
  ["src/workspace/"],
  ["src/catalogue/", "src/syntax/"],
  ["src/values/"],
  ["src/checks/"],
  ["src/simulation/"],
  ["src/mistakes/"],
  ["src/project/"],
  ["src/frontend/"],
  ["src/endpoints/", "src/detect/"],
  ["src/suggestions/"],
  ["src/plugin/"],
  ["rules/"],
  ["src/audit/", "src/index.ts", "src/worker.ts"],
  ["src/edits/"],
  ["src/reporters/"],
  ["src/cli/"],
];

const oneWay = LAYERS.flatMap((layer, index) =>
  layer.map((folder) => ({
    name: `layer ${folder}`,
    from: { path: `^${folder}` },
    to: {
      path: "^(src|rules)/",
      pathNot: [folder, ...LAYERS.slice(0, index).flat()].map((path) => `^${path}`),
    },
  })),
);

const rules = [
  ...oneWay,
  {
    name: "ts-morph stays in its layers",
    from: { pathNot: "^src/(catalogue|edits)/" },
    to: { path: "node_modules/ts-morph/" },
  },
  { name: "project code is never run", from: {}, to: { path: "^(node:)?vm$" } },
  {
    name: "every import is a declared dependency",
    from: {},
    to: { dependencyTypes: ["npm-no-pkg", "npm-unknown"] },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["require", "node", "default"] },
  },
};
