// How a check tells its caller yes or no.

/** The member of a result that holds the answer, as in `{ granted, reason }`. */
export const ANSWER_KEY =
  /^((is|has)_?)?(ok(ay)?|yes|can|may|granted|allow(ed)?|permit(ted)?|authori[sz]ed|approved|access(ible)?|permission|pass(ed|es)?|valid|success|result|answer|verdict|decision|denied|forbidden|refused)$/i;

/** The members that explain an answer. Whatever else stands alone beside these is the answer. */
export const REASON_KEY = /^(reason|why|message|error|status|code|right|missing)$/;

/** Functions that tell the user something, beside those that reply. */
export const NOTIFYING_FUNCTION = /^(\$?emit|send|sendStatus|status|json|end|notify\w*|flash)$/;

/** Functions by which a middleware ends a request or hands it on. */
export const MIDDLEWARE_FUNCTION = /^(next|status|sendStatus|redirect)$/;

/** Functions that only log. A check may call them and still do nothing but check. */
export const LOG_LEVEL = /^(log|info|warn|error|debug|trace|verbose)$/;

/** Methods that change a list. */
export const CHANGING_METHOD = /^(push|pop|shift|unshift|splice)$/;

/** Functions that throw whatever they are given, such as Koa's `ctx.throw`. */
export const ALWAYS_THROWING = /^(throw|raise)([A-Z]\w*)?$/;

/** In a function that has the name of an assumed check, these words bear that out. */
export const CHECK_WORDS = { right: /\brights?\b/, admin: /\b(admin|roles?|rights)\b/ };

/** The list of the rights that a user holds. */
export const RIGHT_LISTS = ["rights", "userRights", "getUserRights"];

/** The column of CARE's grants that names the right. */
export const GRANTED_RIGHT = "userRightName";

/** The last word of an argument that is a user, and so no right. */
export const USER_ARGUMENT = /\b(user|id|roles?|account|req|socket)$/;

/** The variable or member that holds the whole Vuex store, and the files of its modules. */
export const STORE = { holder: /^\$?store$/, file: /store/i };
