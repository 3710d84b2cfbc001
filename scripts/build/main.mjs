import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { build } from "./build.mjs";
import { BUNDLE, DIST, read } from "./layout.mjs";

// The build that is published: from nothing, and with the types of the one entry point.

fs.rmSync(DIST, { recursive: true, force: true });
await build();

const { outputText, diagnostics } = ts.transpileDeclaration(read("src/index.ts"), {
  compilerOptions: { module: ts.ModuleKind.CommonJS },
  reportDiagnostics: true,
});
const problems = diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
if (/from "\./.test(outputText)) problems.push("They refer to a module that is not published.");
if (problems.length > 0) throw new Error(`Cannot declare the types of src/index.ts.\n${problems.join("\n")}`);
fs.writeFileSync(path.join(BUNDLE, "index.d.ts"), outputText);
