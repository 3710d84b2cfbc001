// What the names around a string suggest that it is for. Each pattern is matched against words in lower case,
// such as `required rights` for `requiredRights`, and `rights includes` for `user.rights.includes(…)`.

/** It names a right. */
export const OF_RIGHTS = /\b(rights?|permissions?|perms?|privileges?|needs?|requires?|required|acl|guard)\b/;

/** Methods that look for a name in their receiver. Any other method of `Permission` may take any word. */
export const SEARCHES =
  /\b(includes|has|index of|contains|some|every|can|check|verify|assert|ensure|allows?|(find|count)\b.*)$/;

/** It is a text for people, or a name in the database. These outrank `OF_RIGHTS`, as in `permissionTable`. */
export const OUTRANKING_USES = [
  /\b(label|title|text|caption|placeholder|tooltip|hint|heading|description|message)s?$/,
  /\b(model|table|alias|association|column|field)( name)?$|^(as|through|references|include|attributes|order|require)$/,
];

/** It is a key of translations, storage, tests, metrics or events. */
export const OTHER_USES = [
  /^t[cem]?$|\b(i n|intl|translate|translations?|locales?|keypath|format(ted)? message)\b/,
  /\b(storage|cookies?|cache|redis|(get|set|remove) item)\b/,
  /\b(test ?ids?|data (test|cy|qa))\b/,
  /\b(metrics?|statsd?|prom|observe|counter|gauge|histogram|timing|increment|track|analytics|telemetry|logger|console)\b/,
  /\w keys?$|^keys$|\bevents?$/,
];

/** It is a key of some kind. */
export const ANY_KEY = /^(key|id|name|class|ref|to|data .*)$/;

/** vue-i18n's functions, as they are written. Their receiver says nothing. */
export const TRANSLATING = /^\$?t[cem]?$/;

/** A member, as it is written, by which a route or menu entry asks for a right. */
export const ASKING_MEMBER = /^(required?)?(right|permission)$/i;

/** Functions, as they are written, whose first argument names an event. */
export const EVENT_METHOD = /^(\$?(emit|on|once|off)|emitWithAck|createSocket)$/;
