import * as v from "valibot";
import { CHECK_KINDS, DIALECTS, RULE_LEVELS } from "./config";

const text = v.pipe(v.string(), v.nonEmpty("must not be empty"));
const texts = v.array(text);
const folders = v.union([text, v.pipe(texts, v.nonEmpty("must name a folder"))]);

function option<S extends v.GenericSchema>(schema: S, description: string) {
  return v.optional(v.pipe(schema, v.description(description)));
}

function each<K extends string, S extends v.GenericSchema>(keys: K[], schema: S) {
  return v.strictObject(v.entriesFromList(keys, v.optional(schema)));
}

const NAME_FORM = /^(<[\w-]+>|[\w-])(<[\w-]+>|[\w-]|[.:/ ](?=[\w<-]))*(\.\.\.)?$/;

const BUILT_NAME = /^[^<>]*(<\d{1,2}(\.[\w$]+)?>[^<>]*)+$/;

const check = v.strictObject({
  name: text,
  module: option(text, 'The file that defines it as `name`, which may be "default".'),
  position: v.optional(v.pipe(v.number(), v.integer("must be whole"), v.minValue(0, "must be 0 or more"))),
  rest: option(v.boolean(), "Whether every argument after `position` is a right too."),
  property: option(text, "Where the argument is an object, its member that holds the rights."),
  builds: option(
    v.pipe(v.string(), v.regex(BUILT_NAME, 'must look like "<0>:<1>" or "<0.resource>:<0.action>"')),
    'Where it takes a right in parts, how they make its name: "<0>:<1>" joins the first two arguments.',
  ),
  kind: option(
    v.picklist(CHECK_KINDS),
    "How it refuses: it answers true or false, it throws or sends 403 itself, or it makes a middleware.",
  ),
  async: v.optional(v.boolean()),
});

/** The shape of `care-rights.config.json`. `config.schema.json` is generated from it. */
export const configSchema = v.strictObject({
  $schema: v.optional(v.string()),
  preset: option(
    v.picklist(["care", "sequelize"]),
    'The defaults of the other keys. "sequelize" has none of CARE\'s tables, checks, roles or names.',
  ),
  migrations: option(
    v.nullable(folders),
    "The migrations folder, or several in the order in which they run. null where there are only seeders.",
  ),
  seeders: option(folders, "The seeders folder, or several. Seeders run after all migrations."),
  dialect: option(v.picklist(DIALECTS), "The database that the migrations run on."),
  babel: option(v.boolean(), "Whether sequelize-cli loads migrations and seeders through Babel."),
  tables: option(
    v.strictObject({
      roles: option(
        v.nullable(each(["table", "id", "name", "deleted"], text)),
        "null where there is no table of roles, and each grant holds the name of its role.",
      ),
      rights: option(
        v.nullable(each(["table", "id", "name", "description", "deleted"], text)),
        '"name" may join columns, as "<resource>:<action>" does. null where each grant holds the name of its right.',
      ),
      grants: option(
        each(["table", "role", "right", "deleted", "active"], text),
        'With "active", a grant counts only where that column is true.',
      ),
      pages: v.optional(each(["table", "path", "admin", "component", "deleted"], text)),
    }),
    "Table and column names.",
  ),
  checks: option(
    v.array(check),
    "More checks. One with the position of its right (from 0) is a right check, one without is an admin check.",
  ),
  adminRole: option(v.nullable(text), "The role that holds every right without a grant, or null for none."),
  baseRole: option(v.nullable(text), "The role that every account has beside its own, or null for none."),
  schema: option(
    v.pipe(
      v.array(v.pipe(v.string(), v.regex(NAME_FORM, 'must look like "area.<thing>.<action>"'))),
      v.nonEmpty("must have a form"),
    ),
    "The forms of a valid name. <word> stands for one part, <WORD> for one in upper case, and a closing ... allows more parts.",
  ),
  pageRight: option(
    v.pipe(v.string(), v.regex(/<path>/, "must contain <path>")),
    "The right that opens a page, with <path> for the page's path.",
  ),
  allowedNames: option(texts, "Legacy names that may break the schema. * matches any text."),
  ignore: option(texts, "Paths to leave out, in .gitignore syntax."),
  aliases: option(v.record(v.string(), text), "Import prefixes and the folders that they stand for."),
  rules: option(
    v.strictObject(
      v.entriesFromList(Object.keys(RULE_LEVELS), v.optional(v.picklist(["off", "warn", "error"]))),
    ),
    "Rule levels for the audit.",
  ),
  guide: option(text, 'The file with the "Current Rights" table.'),
  rolePolicy: option(
    v.record(v.string(), v.strictObject({ forbid: v.optional(texts), require: v.optional(texts) })),
    "Per role, the rights that it must never hold and those that it must hold. * matches any text.",
  ),
  owners: option(
    v.strictObject({
      column: option(text, "The column that holds the id of a row's owner."),
      sharedTables: option(texts, "Tables whose rows every account may read and change on purpose."),
    }),
    "How require-owner-check tells whose a row is.",
  ),
});

export type ConfigInput = v.InferOutput<typeof configSchema>;
