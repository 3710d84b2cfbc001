// What the names of tables, columns and fields say about who may use a row.

/** The table of accounts, where no foreign key names it. */
export const USERS_TABLE = /^(users?|accounts?)$/i;

/** A column that points to a row of the table before it, where no foreign key says so: `studyId`, `study_id`. */
export const KEY_COLUMN = /^(\w+?)(Id|_id)$/;

/** A column or variable that says whose a row is. */
export const OWNER_NAME = /^(user|owner|author|creator|account|created_?by(_?user)?)(_?id)?$/i;

/** Functions that tell whether a value or a member is there. */
export const PRESENCE_FUNCTION =
  /^(has(Own(Property)?)?|call|Boolean|is(Nil|Null|Undefined|Defined|Integer))$/;

/** Functions that pick from one list by another. */
export const SELECTING_FUNCTION = /^(intersection|difference)(By|With)?$/;

/** Columns, and values of a column, that open a row to others than its owner. */
export const PUBLIC_WORDS = /public|publish|private|shared|visib|^(is_?)?(open|listed|global)$/i;

/** Fields that prove access by being known. They are no ids. */
export const SECRET_FIELD = /hash|token|secret|passw|pwd|signature|(access|invite|share|api)_?(code|key)/i;

/** Members of a user that say what state the account is in, and not whose records it may use. */
export const ACCOUNT_STATE = /verified|accept|consent|confirmed|active|banned|blocked|disabled|deleted/i;

/** Functions that give back what they get, validated or copied. */
export const COPYING_FUNCTION =
  /^(parse|validate|sanitize|normali[sz]e|cast|pick|omit|clone|structuredClone)/;

/** Methods of a model that only load rows. */
export const LOADING_METHOD = /^(get|find)(All)?(By[A-Z]\w*)?$/;

/** Methods that projects add to their models to query by a key: `updateById`, `getAllByKey`. */
export const QUERY_HELPER =
  /^(?:(get|find)|(update)|delete|remove|destroy)(?:All)?By(?:Id|(Key)(?:Values)?)$/;

/** The name of a variable that holds a model: `Note`, `noteModel`. */
export const MODEL_NAME = /^[A-Z]|Model$/;

/** A file without one of these neither queries a table nor hands on to a file of the project that may. */
export const QUERYING_CODE =
  /model|\.(find(One|All|ByPk|AndCountAll)|update|destroy|save)\(|(require\(|from )["']\./i;

/** Methods that all models inherit, and that insert a row. */
export const INSERT_HELPER = /^(add|upsert\w*)$/;
