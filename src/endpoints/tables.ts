import { posix } from "node:path";
import { MODELS, PUBLIC_TABLE } from "../conventions/care-sockets";
import { KEY_COLUMN, QUERYING_CODE, USERS_TABLE } from "../conventions/ownership";
import type { Catalogue } from "../catalogue/types";
import { wordsAfter } from "../syntax/mentions";
import { moduleName } from "../values/by-name";
import { toOwner, type Callee } from "../values/callees";
import type { SourceFile } from "../checks/source-file";
import { ANY_TABLE, type Schema } from "../simulation/rows/log";
import type { Found } from "../simulation/value";
import type { Functions } from "../project/functions";
import type { Project } from "../project/project";
import { getOrCreate, once, own } from "../workspace/collections";
import { textIn } from "../workspace/tree";

const SETS_PUBLIC_TABLE = new RegExp(`${PUBLIC_TABLE}\\s*=(?!=|\\s*false\\b)|get ${PUBLIC_TABLE}`);

/** The project's tables as the migrations leave them, with their owners and their models. */
export class Tables implements Schema {
  private readonly catalogue: Catalogue;
  private readonly byName: Map<string, string>;
  private readonly methods = new Map<string, Found | undefined>();
  private readonly models = new Map<string, string | undefined>();
  private readonly defined = new Map<string, boolean>();
  private readonly querying = new Map<Callee, Found | undefined>();
  private readonly foreignKeys = once(() => Object.values(this.catalogue.foreignKeys).flat());
  private readonly usersTables = once(() =>
    this.foreignKeys()
      .filter(({ column }) => column === this.project.config.owners.column)
      .map(({ parent }) => parent),
  );
  private readonly modelFiles = once(() =>
    this.project.sources().filter((file) => posix.dirname(file).split("/").includes(MODELS)),
  );
  private readonly flaggingFiles = once(() =>
    this.project.sources().filter((file) => SETS_PUBLIC_TABLE.test(textIn(this.project.tree, file))),
  );

  constructor(
    private readonly project: Project,
    private readonly functions: Functions,
  ) {
    this.catalogue = project.lookup().catalogue;
    this.byName = new Map(Object.keys(this.catalogue.createdTables).map((table) => [singular(table), table]));
  }

  tableNamed(name: string): string | undefined {
    return own(this.catalogue.createdTables, name) ? name : this.byName.get(singular(name));
  }

  isKey(table: string, column: string): boolean {
    if (column === "id" || column === this.project.config.owners.column) return true;
    const isReferenced = this.foreignKeys().some(
      ({ parent, parentColumn }) => parent === table && parentColumn === column,
    );
    return isReferenced || this.parentBy(table, column) !== undefined;
  }

  isUsers(table: string): boolean {
    return this.usersTables().length > 0 ? this.usersTables().includes(table) : USERS_TABLE.test(table);
  }

  /** Whether its rows belong to somebody. `undefined` for a table that no migration creates. */
  hasOwner(table: string): boolean | undefined {
    const { column, sharedTables } = this.project.config.owners;
    if (table === ANY_TABLE)
      return Object.keys(this.catalogue.createdTables).some((name) => this.hasOwner(name));
    if (sharedTables.includes(table)) return false;
    const columns = own(this.catalogue.createdTables, table);
    return columns && (columns.includes(column) || this.isUsers(table));
  }

  /** The tables that its rows are a part of. The table of users is none. */
  parentsOf(table: string): string[] {
    return (own(this.catalogue.createdTables, table) ?? [])
      .flatMap((column) => this.parentBy(table, column) ?? [])
      .filter((parent) => !this.isUsers(parent));
  }

  /** Whether its model says that every account may read it. */
  isPublic(table: string): boolean {
    const file = this.modelFileOf(table);
    if (file === undefined) return false;
    const text = textIn(this.project.tree, file);
    const parents = wordsAfter("extends", text);
    // The model is parsed only if it, or a class that it may inherit from, can set the flag.
    const mayBeSet = this.flaggingFiles().some(
      (other) => other === file || (parents.length > 0 && !this.tableNamed(moduleName(other))),
    );
    const source = mayBeSet ? this.functions.sourceOf(file) : undefined;
    if (!source) return false;
    return source.outline.classes
      .flatMap((model) => this.functions.valuesOf(source, model, [PUBLIC_TABLE]))
      .some(
        (value) => value.kind === "value" && (value.node.type !== "Literal" || Boolean(value.node.value)),
      );
  }

  mayDefine(table: string, name: string): boolean {
    return getOrCreate(this.defined, `${table} ${name}`, () => {
      const file = this.modelFileOf(table);
      const text = file === undefined ? "" : textIn(this.project.tree, file);
      // A plain search rules out a file that only calls the method.
      return text.replaceAll(`.${name}(`, "").includes(name);
    });
  }

  methodOf(table: string, name: string, from: SourceFile): Found | undefined {
    return getOrCreate(this.methods, `${table} ${name}`, () => {
      const files = table === ANY_TABLE ? this.modelFiles() : [this.modelFileOf(table) ?? []].flat();
      for (const file of files) {
        const text = textIn(this.project.tree, file);
        // Most methods are inherited. The model itself is parsed only if it may define the method.
        const owners = this.mayDefine(table, name) ? [moduleName(file)] : wordsAfter("extends", text);
        for (const owner of owners) {
          const hints = [toOwner(owner), MODELS];
          const found = this.functions.find(from, { name, hints });
          if (found) return found;
        }
      }
      return undefined;
    });
  }

  queryingFunction(from: SourceFile, callee: Callee): Found | undefined {
    const mayQuery = (file: string): boolean => QUERYING_CODE.test(textIn(this.project.tree, file));
    return getOrCreate(this.querying, callee, () => this.functions.find(from, callee, mayQuery));
  }

  private modelFileOf(table: string): string | undefined {
    return getOrCreate(this.models, table, () =>
      this.modelFiles().find((file) => singular(moduleName(file)) === singular(table)),
    );
  }

  private parentBy(table: string, column: string): string | undefined {
    const declared = own(this.catalogue.foreignKeys, table)?.find((key) => key.column === column);
    const [, stem] = KEY_COLUMN.exec(column) ?? [];
    return declared?.parent ?? (stem === undefined ? undefined : this.tableNamed(stem));
  }
}

/** One form for the table `study_sessions`, the model `StudySession` and the file `study-session.model.js`. */
function singular(name: string): string {
  return toOwner(name)
    .replace(/(?<=.)model$/, "")
    .replace(/ies$/, "y")
    .replace(/(?<=(s|x|ch|sh))es$|(?<!s)s$/, "")
    .replace(/se$/, "s");
}
