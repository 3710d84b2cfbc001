// What the replay of migrations takes from a name, where it cannot read the code behind it.

/** Methods of loggers, which are given data all the time and never change it. */
export const LOGGING_METHOD = /\b(log|info|warn|error|debug|trace|verbose)$/;

/** Methods of unknown code that may change a table. */
export const WRITING_METHOD =
  /^(bulk|create|destroy|delete|update|upsert|insert|findOrCreate|truncate|restore|save|sync$|query|exec|spawn|(add|set|remove)[A-Z])/;

/** Those among them that may delete rows. */
export const DELETING_METHOD = /^(destroy|delete|bulkDelete|truncate)/;

/** What stands before the other model's name in the method of an association, such as `addRole`. */
export const ASSOCIATION_VERB = /^(add|set|remove)/;

/** Methods that change no table, even on something that holds the database. */
export const READING_METHOD =
  /^(find(?!Or|Create)|count|define|get|to|quote|escape$|map$|filter$|forEach$|some$|every$|includes$|reduce$|then$|catch$|close$)/;

/** Methods of the query interface that change no table, and whose answer is not modelled. */
export const HARMLESS_METHOD = /^(show|get|databaseVersion|createSchema|dropEnum|dropFunction|authenticate)/;

/** Methods that change the array, map or set that they are called on. */
export const MUTATING_METHOD = /^(push|unshift|pop|shift|splice|sort|reverse|fill|add|set|delete|clear)$/;

/** A class with one of these words may hold on to the database. */
export const DATABASE_WORD = /queryInterface|sequelize/i;

/** Code with one of these words can reach a table without naming it. */
export const ANY_TABLE_WORD = /\b(eval|Function|showAllTables|dropAllTables|information_schema|pg_\w+)\b/;

/** Code that was not run may have made a table if it has one of these words, or loads a file of the project. */
export const NEW_TABLE_WORD = /\b(create|rename)(Table|\s)|\.sync\b|\beval\b|["'`]\.\.?\//i;

/** A file that lists a folder and has one of these words loads the app's models, which are not evaluated. */
export const MODEL_LOADER_WORD =
  /\bnew\s+(\w+\.)?Sequelize\b|\bDataTypes\b|\.associate\b|sequelize(\.|\[['"])import/;

/** SQL functions that give a new UUID: built in, from an extension, or written by the app. */
export const UUID_FUNCTION = /^((gen|generate|new|create)_)?(random_)?[gu]uid(_generate)?(_?v?[1467](mc)?)?$/;

/** Packages that make unique ids, each with its functions that do. Some are such a function themselves. */
export const ID_PACKAGES: Record<string, string[]> = {
  crypto: ["randomUUID"],
  uuid: ["v1", "v4", "v6", "v7"],
  "uuid/v1": ["default"],
  "uuid/v4": ["default"],
  uuidv4: ["uuid"],
  uuidv7: ["uuidv7", "uuidv4"],
  nanoid: ["nanoid"],
  ulid: ["ulid"],
  cuid: ["default"],
  "@paralleldrive/cuid2": ["createId"],
};

/** Files that show that Babel compiles the migrations. */
export const COMPILER_CONFIGS = [
  ".babelrc",
  ".babelrc.js",
  ".babelrc.json",
  "babel.config.js",
  "babel.config.cjs",
  "babel.config.json",
];

/** What shows in package.json that a compiler loads the migrations. */
export const COMPILER_PACKAGE = /babel[/-](register|node)|ts-node|"(tsx|esm)"|(esbuild|swc.*)[/-]register/;

/** CARE's roles, in the order of their ids. */
export const CARE_ROLES = ["admin", "user", "teacher", "mentor", "student", "guest"];

/** The two arrays that CARE's guide has people fill, each with the keys of its entries. */
export const GUIDE_ARRAYS = {
  rights: { variable: "userRights", name: "name", description: "description" },
  grants: { variable: "roleRights", role: "role", right: "userRightName" },
};
