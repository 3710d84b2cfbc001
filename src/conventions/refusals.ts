/** Words that tell a user that they are refused. A name is split into its words first. */
export const REFUSAL_WORDS =
  /denied|forbidden|unauthori[sz]ed|not (be )?(allowed|permitted|authori[sz]ed)|(no|missing|insufficient|lack\w*|n[o']t have)( \w+){0,2} (access|permissions?|rights?|privileges?)|\b(only admins?|admins? only|you (may not|cannot|can't))\b/i;

/** Each match of `REFUSAL_WORDS` must have one of these. Few other texts do, so they are ruled out fast. */
export const REFUSAL_STEMS = /denied|forbid|authori|allow|permi|access|right|privilege|admin|you/i;

/** The HTTP statuses that refuse. */
export const REFUSAL_STATUSES: unknown[] = [401, 403];

/** Functions that throw, such as `deny` or `throwForbidden`. */
export const THROWING_FUNCTION = /^(deny|refuse|forbid(den)?|throw|raise|fail)([A-Z]\w*)?$/;

/** A result in which one of these is false reports a failure. */
export const SUCCESS_KEYS = ["success", "ok"];

/** A result that has only this key reports a failure. */
export const ERROR_KEY = "error";
