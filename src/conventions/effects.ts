// What a call does, where its function cannot be read.

/** Objects whose methods only take notes. */
export const LOGGER =
  /^_?(console|log|logger|logging|metrics?|telemetry|tracer|span|sentry|statsd|audit\w*)$/i;

/** Functions that log, or that keep the books of a transaction or a DOM event. */
export const LOGGING_FUNCTION =
  /^(log|debug|trace|verbose|info|warn)([A-Z]\w*)?$|^(audit\w*|transaction|commit|rollback|afterCommit|preventDefault|stopPropagation)$/;

/** Objects whose methods answer the user. */
export const RESPONSE = /^(res|response|reply|\$?toast)$/;

/** Functions that answer the user. */
export const REPLYING_FUNCTION =
  /toast|^(\$?alert|\$notify|callback|cb|ack|done|reject|reply|respond|(send|show|emit)(Error|Warning|Message))$/i;

/** Those of them that answer only when they are called alone, or on the session. */
export const CALLBACK = /^(done|reject|respond)$/;

/** Objects whose methods only compute. */
export const PURE_LIBRARY = /^(Object|Array|JSON|Math|Number|String|Date|Buffer|path|crypto|_)$/;

/** Functions that only compute. */
export const PURE_FUNCTION =
  /^(String|Number|parseInt|parseFloat|isNaN|Error|\$?t|trim|join|split|slice|concat|replace(All)?|(starts|ends)With|to(Lower|Upper)Case|toString|test|match)$/;

/** Functions that load or validate. */
export const READING_FUNCTION =
  /^_?(get|find|fetch|load|read|count|list|lookup|exists|is|has|can|may|validate|check|assert|ensure|verify|parse|require|sanitize|normali[sz]e)(?![a-z])/;

/** Functions that change or send something. */
export const WRITING_FUNCTION =
  /^_?(add|create|insert|upsert|update|set|save|write|delete|destroy|remove|reset|bulk|increment|decrement|truncate|publish|send|emit|broadcast|upload|import|copy|assign|close|purge|wipe|clear|unlink|rename|restore|grant|revoke|findOrCreate)(?![a-z])/;

const ACCESS = "(Access|Admin|Rights?|Permissions?|Owner(ship)?|Roles?|Allowed|Authori[sz]ed)";

/** Functions that throw for those without access, such as `requireAdmin`. */
export const GUARDING_FUNCTION = new RegExp(
  `^((require|assert|ensure|demand|enforce)\\w*${ACCESS}\\w*|authori[sz]e)$`,
);

/** Functions that answer who has access, such as `canEdit`. */
export const CHECKING_FUNCTION = new RegExp(
  `^((is|has|check|verify)\\w*${ACCESS}(For|To|Of)?|(can|may|owns)([A-Z]\\w*)?)$`,
);

/** Queries that answer whether a row exists. */
export const EXISTENCE_QUERY = /^(findOne|count|exists|(is|has)[A-Z]\w*)$/;

/** In the name of a check, these say that it is about ownership. */
export const OWNER_WORDS = /^owns|Owner/;

/** Functions that pass a message on, and refuse nobody. */
export const SENDING_FUNCTION = /^(emit|send|broadcast|notify|join|leave|to|on|once|off)([A-Z]\w*)?$/;

/** Functions that carry a refusal to the user, if their arguments say so. */
export const MESSAGE_FUNCTION = /^(next|\$?emit|send|sendStatus)$/;
