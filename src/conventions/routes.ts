// How Express and Koa apps name their routers, middleware and parameters.

/** Packages that make an app or a router of Koa. */
export const KOA_PACKAGE = /^(koa|koa-router|@koa\/router)$/;

/** Packages that make an app or a router of Express. */
export const EXPRESS_PACKAGE = /^(express|express-promise-router|router)$/;

/** Packages whose main export is an app, which needs no mount. */
export const APP_PACKAGE = /^(express|koa)$/;

/** The package that mounts a router of Koa at a path. */
export const MOUNT_PACKAGE = "koa-mount";

/** A value that cannot be followed, or a class, is a router if it has such a name. */
export const ROUTER_NAME = /^_?(app|application|server|router|routes?)$|Router$/;

/** The first argument of `use` is a path if it cannot be followed and has such a name. */
export const PATH_NAME = /(path|prefix|route|url|base|root|endpoint)$/i;

/** Packages that only run the handlers that they are given. */
export const WRAPPER_PACKAGE = /async|compose|catch|wrap/;

/** Middleware from packages that parses, validates, limits or logs, and never asks who the user is. */
export const NEUTRAL_PACKAGE =
  /^(express|koa|@koa\/router|koa-router|helmet|morgan|hpp|celebrate|method-override|connect-flash|response-time)$|cors|multer|busboy|upload|formidable|parser|body|valid|saniti[sz]e|xss|csu?rf|compress|limit|slow-down|timeout|logger|pino|winston|sentry|static|favicon|swagger|session|i18n|useragent/;

/** A word in a name that speaks of what a user may do, and not of whether they are signed in. */
export const PRIVILEGE_WORD =
  /\b(roles?|admins?|administrator|super\w*|staff|manager|moderator|owners?|owns|members?|permissions?|privileges?|rights|scopes?|acl|rbac|abac|authz|casbin|ability|policy|can)\b/;

/** A word in a member of the user that a login may test: the state of the account, and not its rank. */
export const ACCOUNT_STATE_WORD =
  /\b(active|activated|enabled|disabled|status|state|verified|confirmed|approved|banned|blocked|locked|suspended|deleted|deactivated|expired|expires|password|token|exp|uuid|authenticated|logged|mfa|otp|factor|terms)\b/;

/** Parameters of a path that are a secret, which lets in whoever has it. */
export const SECRET_PARAMETER =
  /(token|secret|hash|signature|nonce|otp|(invite|reset|verification|access)_?code)$/i;

/** Parameters of a path that choose a variant, and no record. */
export const VARIANT_PARAMETER = /^(provider|strategy|lang|language|locale|version|format)$/i;

/** Functions that test a password, a token or a signature. */
export const CREDENTIAL_TEST =
  /^(verify\w*|compare(Sync|Password)?|(check|valid(ate)?)Password|timingSafeEqual|constructEvent|authenticate|decode)$/;

/** Code that reads what the client says about a record. A login reads a token at most. */
export const READS_RECORD_ID = /\bparams\b|\bbody\b(?!\s*=[^=]|\??\.\w*token)/i;

/** Code that replaces what the client has sent, as `req.params.id = req.user.id` does. */
export const PUTS_CALLER_INTO_REQUEST =
  /\b(req|request|ctx)\.(query|params|(?<!ctx\.)body)\b[\w.]*\s*=[^=][^;]*\b(user|\w+User|auth|session|state|userId)\b/;

/** Code that learns who the caller is from a header, or from a store that follows the request. */
export const READS_CALLER_ELSEWHERE =
  /\.getStore\(|\b(httpContext|namespace|cls)\.get\(|\b(get)?(Current|Logged\w*|Auth\w*)User(Id)?\(|(headers\??\.|(headers\[|header\(|get\()["'`])(authorization|cookie|x-(user|auth|api|access|tenant))/i;

/** Code that may end a request. */
export const ENDS_REQUEST =
  /\b40[0134]\b|forbid|unauthori|throw|assert|redirect|next\([^)]|res\.(end|send\w*|json|status|render)\(|ctx\.(status|body)\s*=[^=]/i;

/** Parameters on which middleware leaves something for later links. */
export const REQUEST_NAME = /^(req|request|res|ctx)$/;

/** A name that holds the user, or their id. */
export const USER_NAME = /(user|account|auth|decoded|claims|payload)(_?id)?$/i;

/** A validator of a package that runs code of the project, and may hand it more than the value. */
export const CUSTOM_VALIDATOR = /\bcustom\s*[(:](?!\s*(async\s*)?(\w+|\(\w*\))\s*=>)/;

/** Middleware that tests the request against a schema has such a name. */
export const VALIDATOR_NAME = /^\w*(validat|schema|saniti[sz])/i;

/** Code that may read who the caller is. */
export const READS_CALLER = /user|auth|session|cookie|token|tenant|owner|account|\b(state|locals)\b/i;

/** Methods of Sequelize that store the values of their first argument. */
export const STORING_METHOD = /^(create|bulkCreate|build|upsert|update|set|create[A-Z]\w*)$/;

/** Methods of Sequelize that write or read one row as it is. */
export const SAVING_METHOD = /^(save|reload|toJSON)$/;

/** Statuses with which a handler says that it does nothing for anybody. */
export const RETIRED_STATUSES: unknown[] = [404, 405, 410, 501];

/** Functions that take the status of a reply. */
export const STATUS_FUNCTION = /^(status|sendStatus|writeHead|throw|assert|create(Http)?Error)$/;

/** A sentence that refuses is about the user, and not about what they have sent, if it has one of these. */
export const ABOUT_ACCESS =
  /denied|forbidden|authori[sz]ed|access|permission|right|privilege|admin|\b(you( are|'re)|user( is)?) not\b|^\W*not \w+\W*$/i;
