import { ts } from "ts-morph";
import { primitive, UNDEFINED } from "../values";
import { getMember } from "./get-member";
import { evaluate } from "./expressions";
import { createFunction, hasModifier } from "./functions";
import { copyMembers } from "./members";
import type { ObjectValue, Value } from "./objects";
import { declaredNames } from "./parse";
import type { Scope } from "./scope";

/** Marks exports that were written with `export`, as compilers do. */
export const ES_MODULE = "__esModule";

function load(scope: Scope, specifier: ts.Expression): Value {
  const name = evaluate(specifier, scope);
  if (scope.module.isEntry) scope.runtime.entrySite = specifier;
  return scope.module.import(name);
}

export function importInto(scope: Scope, statement: ts.Statement): void {
  const { runtime } = scope;
  if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) {
    scope.declare(
      statement.name.text,
      getMember(runtime, load(scope, statement.moduleReference.expression), "default"),
    );
  }
  if (
    !ts.isImportDeclaration(statement) ||
    statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword
  )
    return;
  const namespace = load(scope, statement.moduleSpecifier);
  const { name, namedBindings } = statement.importClause ?? {};
  if (name) scope.declare(name.text, getMember(runtime, namespace, "default"));
  if (!namedBindings) return;
  if (ts.isNamespaceImport(namedBindings)) scope.declare(namedBindings.name.text, namespace);
  else {
    for (const { name: local, propertyName = local } of namedBindings.elements)
      scope.declare(local.text, getMember(runtime, namespace, propertyName.text));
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
    exports.members.set(ES_MODULE, primitive(true)).set(name, value);
  };
  if (ts.isExportAssignment(statement)) {
    const value = evaluate(statement.expression, scope);
    if (statement.isExportEquals) record.members.set("exports", value);
    else publish("default", value);
  } else if (ts.isExportDeclaration(statement) && !statement.isTypeOnly) {
    const { exportClause, moduleSpecifier } = statement;
    const source = moduleSpecifier && load(scope, moduleSpecifier);
    if (!exportClause) copyMembers(runtime, exports, source ?? UNDEFINED);
    else if (ts.isNamespaceExport(exportClause)) publish(exportClause.name.text, source);
    else {
      for (const { name, propertyName = name } of exportClause.elements) {
        publish(
          name.text,
          source ? getMember(runtime, source, propertyName.text) : scope.lookup(propertyName.text),
        );
      }
    }
  } else if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword) && ts.isFunctionDeclaration(statement)) {
    publish("default", createFunction(statement, scope));
  } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
    for (const name of declaredNames(statement)) publish(name, scope.lookup(name));
  }
}
