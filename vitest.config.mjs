import { defineConfig } from "vitest/config";
import { MANIFEST } from "./scripts/build/layout.mjs";

/** The source requires a few of its own modules late. Vitest can load TypeScript only through an import. */
const requireAsImport = {
  name: "require-as-import",
  transform(code, file) {
    if (!/\/src\/.*\.ts$/.test(file)) return undefined;
    const imports = [];
    const replaced = code.replace(/\brequire\(("\.[^"]+")\)/g, (call, specifier) => {
      const name = `__late${imports.length}`;
      imports.push(`import * as ${name} from ${specifier};`);
      return name.padEnd(call.length); // Keeps the source map valid.
    });
    return imports.length > 0 ? { code: [replaced, ...imports].join("\n"), map: null } : undefined;
  },
};

export default defineConfig({
  plugins: [requireAsImport],
  define: { __PACKAGE__: { name: MANIFEST.name, version: MANIFEST.version, sourceHash: "source" } },
  // The build of a rerun must not start another.
  server: { watch: { ignored: ["**/dist/**"] } },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/package/**"],
    globalSetup: ["test/support/build.ts"],
    setupFiles: ["test/support/setup.ts"],
    // With extra certificates, each process that a test starts would first read all of Node's own.
    env: { NODE_EXTRA_CA_CERTS: "" },
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
    coverage: { include: ["{src,rules}/**/*.ts"], reporter: ["text", "html"], skipFull: true },
  },
});
