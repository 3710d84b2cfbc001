import { ID_PACKAGES } from "../conventions/migrations";
import { own } from "../workspace/collections";
import { Modules } from "./javascript/modules";
import { native, type Value } from "./javascript/objects";
import { Runtime } from "./javascript/runtime";
import { createSequelizeClass } from "./sequelize/library";
import type { Database } from "./tables/database";

/** One call of sequelize-cli. The files that it runs share their modules and globals. */
export interface NodeProcess {
  runtime: Runtime;
  modules: Modules;
  sequelizeClass: Value;
}

export function startProcess(db: Database, isCompiled: boolean): NodeProcess {
  const runtime = new Runtime();
  const sequelizeClass = createSequelizeClass(runtime);
  const packageNamed = (name: string): Value | undefined =>
    name === "sequelize" ? sequelizeClass : idPackage(runtime, db, name);
  return { runtime, sequelizeClass, modules: new Modules(runtime, isCompiled, packageNamed) };
}

function idPackage(runtime: Runtime, db: Database, name: string): Value | undefined {
  const functions = own(ID_PACKAGES, name);
  if (!functions) return undefined;
  const generate = native((args) =>
    args.length > 0 ? runtime.unknown("it depends on chance") : db.generateUuid(),
  );
  if (functions.includes("default")) return generate;
  return runtime.library(name, Object.fromEntries(functions.map((key) => [key, generate])));
}
