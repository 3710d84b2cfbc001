import { ts } from "ts-morph";
import { primitive, UNDEFINED } from "../values";
import { declaredNames, isAmbient } from "./declarations";
import { evaluate } from "./expressions";
import { createFunction, hasModifier } from "./functions";
import { getMember } from "./get-member";
import { entriesOf, ownMember, setMember } from "./members";
import { detectedExports } from "./module-system";
import { LoadError, type ObjectValue, type Value } from "./objects";
import type { Runtime } from "./runtime";
import type { Scope } from "./scope";
import { unknownCode } from "./unknown-code";

// `import` and `export`. The imports of a file run before its body, and its exports after it.

export function refuse(runtime: Runtime, message: string): never {
  throw new LoadError(runtime.error("Error", primitive(message)), runtime.site);
}

/**
 * What `import` sees of a module's exports.
 * @param source is that of the module, where Node itself imports it. Compilers let every member through.
 */
export function namespaceOf(runtime: Runtime, exports: Value, source?: ts.SourceFile): Value {
  if (exports.kind === "unknown") return exports;
  if (exports.kind === "object" && (exports.isNamespace ?? (!source && exports.members.has("__esModule"))))
    return exports;
  if (!source)
    return { ...runtime.record({ default: exports }), fallback: (key) => getMember(runtime, exports, key) };
  const names = source.fileName.endsWith(".json") ? [] : detectedExports(source);
  const passesOn = /(module\.exports\s*=|\.{3}|__export\w*\()\s*require\(/.test(source.text);
  const members = names.map((name): [string, Value] => [name, ownMember(exports, name) ?? UNDEFINED]);
  const rest = passesOn
    ? runtime.unknown("what CommonJS passes on to an ES module is not evaluated")
    : undefined;
  return runtime.object([...members, ["default", exports]], rest);
}

function specifierOf(scope: Scope, node: ts.Expression): Value {
  const { runtime, source } = scope.module;
  if (source === runtime.run.entry) runtime.entrySite = node;
  return evaluate(node, scope);
}

/** Reads the export `name` each time that it is used. */
function importedMember(scope: Scope, namespace: Value, name: ts.Node, key: string): () => Value {
  const { runtime, isNative } = scope.module;
  runtime.site = name;
  if (isNative && !ownMember(namespace, key))
    refuse(runtime, `Node finds no export "${key}" in the module that this imports`);
  return () => getMember(runtime, namespace, key);
}

export function importInto(scope: Scope, statement: ts.Statement): void {
  const { module } = scope;
  if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference))
    scope.declare(
      statement.name.text,
      module.require(specifierOf(scope, statement.moduleReference.expression)),
      "const",
    );
  if (
    !ts.isImportDeclaration(statement) ||
    statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword
  )
    return;
  const namespace = module.import(specifierOf(scope, statement.moduleSpecifier), statement.attributes);
  const { name, namedBindings } = statement.importClause ?? {};
  if (name) scope.declare(name.text, importedMember(scope, namespace, name, "default"), "const");
  if (!namedBindings) return;
  if (ts.isNamespaceImport(namedBindings)) scope.declare(namedBindings.name.text, namespace, "const");
  else {
    for (const { name: local, propertyName = local } of namedBindings.elements)
      scope.declare(local.text, importedMember(scope, namespace, local, propertyName.text), "const");
  }
}

export function exportFrom(
  scope: Scope,
  statement: ts.Statement,
  record: ObjectValue,
  exports: ObjectValue,
): void {
  const { runtime } = scope;
  const publish = (name: string, value: Value = UNDEFINED): void => {
    setMember(runtime, exports, primitive(name), value);
  };
  const follow = (local: string, name = local): void => {
    scope.watch(local, (value) => {
      publish(name, value);
    });
  };
  if (ts.isExportAssignment(statement)) {
    const value = evaluate(statement.expression, scope);
    if (statement.isExportEquals) record.members.set("exports", value);
    else publish("default", value);
  } else if (ts.isExportDeclaration(statement) && !statement.isTypeOnly) {
    const { exportClause, moduleSpecifier, attributes } = statement;
    const source = moduleSpecifier && scope.module.import(specifierOf(scope, moduleSpecifier), attributes);
    if (!exportClause) exportAll(runtime, exports, source ?? UNDEFINED);
    else if (ts.isNamespaceExport(exportClause)) publish(exportClause.name.text, source);
    else {
      for (const { name, propertyName = name } of exportClause.elements) {
        if (source) publish(name.text, importedMember(scope, source, name, propertyName.text)());
        else follow(propertyName.text, name.text);
      }
    }
  } else if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
    const [name] = declaredNames(statement);
    if (name) follow(name, "default");
    else
      publish(
        "default",
        ts.isFunctionDeclaration(statement)
          ? createFunction(statement, scope)
          : unknownCode(statement, scope, "classes"),
      );
  } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword) && !isAmbient(statement)) {
    for (const name of declaredNames(statement)) follow(name);
  }
}

/** `export *` leaves out the default export, and the names that the file exports itself. */
function exportAll(runtime: Runtime, exports: ObjectValue, source: Value): void {
  const isCommonJs = source.kind === "object" && source.fallback;
  const { entries, rest } = entriesOf(runtime, isCommonJs ? getMember(runtime, source, "default") : source);
  exports.rest ??= rest;
  for (const [{ value: key }, value] of entries)
    if (key !== "default" && !exports.members.has(String(key))) exports.members.set(String(key), value);
}
