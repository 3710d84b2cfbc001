// What only shows something to the user, and so decides no access.

/** Elements that are a text or a picture. */
export const TEXT_ELEMENT = /^(span|b|i|em|strong|small|p|h\d|img|label|.*(badge|icon|chip|tag|avatar))$/i;

/** The classes of a notice. */
export const NOTICE_CLASS = /\b(alert|badge|banner|hint|notice)\b/;

/** Functions that translate or log. */
export const SHOWING_FUNCTION = /^(\$?t|log|info|debug|trace|track)$/;

/** A text that does more than show: a route to go to, or a no. */
export const TURNING_AWAY = /^\/|denied|forbidden|unauthori[sz]ed|not allowed/i;

/** Attributes that take a control away. */
export const DISABLING_ATTRIBUTE = /^(disabled|readonly)$/;
