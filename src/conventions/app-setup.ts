// How apps name the folders, scripts and packages that set their database up. `init` goes by these.

/** The folders of each kind, where no setting names them. */
export const FOLDER_NAMES = { migrations: /^migrat/i, seeders: /^seed/i };

/** Folders that hold no package or migration of the app's own. */
export const SKIPPED_FOLDER = /^(node_modules|dist|build|out|coverage|tests?|__tests__|fixtures|\..*)$/;

/** Folders of compiled files, which developers do not edit, and which are often stale or absent. */
export const OUTPUT_FOLDER = /^(dist|build|out)$/;

/** A file that is a migration or a seeder of Sequelize. */
export const SEQUELIZE_STEP = /\b(queryInterface|QueryInterface|bulkInsert|[sS]equelize)\b/;

/** A word in the name of a script, folder or environment that is for trials, and not for the real database. */
export const TRIAL_WORD =
  /^(dev|development|demo|test|testing|pretest|e2e|ci|sample|fake|dummy|mock|fixture|example|local|staging|bench)$/;

/** A word in the name of a script or folder for the real database. */
export const PRODUCTION_WORD = /^(prod|production|start|prestart|deploy|release)$/;

/** A script whose name has only these words, and those of production, sets up the whole database. */
export const SETUP_WORD =
  /^(db|database|sequelize|migrate|migration|seed|seeder|seeding|all|run|up|and|init|setup|set|reset|refresh|fresh|bootstrap|prepare|install|postinstall|build|postbuild|heroku|docker)$/;

/** The database that each driver is for. */
export const DRIVERS: Record<string, string> = {
  pg: "postgres",
  mysql: "mysql",
  mysql2: "mysql",
  mariadb: "mariadb",
  sqlite3: "sqlite",
  tedious: "mssql",
  oracledb: "oracle",
};

/** The database in a connection's settings, also as the default behind a variable. */
export const DIALECT_SETTING =
  /\bdialect["']?\s*:[^,\n]*?["'`](postgres|mysql|mariadb|sqlite|mssql|oracle)(?:ql)?["'`]/g;

/** A script or an options file that loads migrations through a compiler. */
export const COMPILER_HOOK = /babel[/-](core\/)?(register|node)|["' ]esm["' ]|sucrase/;
