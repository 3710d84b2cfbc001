// What names in a frontend suggest, and where CARE keeps its pages.

/** The start of a path, up to the folder of the pages. It counts only where no import shows that folder. */
export const DASHBOARD_FOLDER = /^.*?(?:^|\/)dashboard\//i;

/** A name of the client's socket, or of the package that it comes from. */
export const CLIENT_SOCKET = /socket|^\$?io$/i;

/** A file that has none of these words does not use the socket. */
export const MENTIONS_SOCKET = /socket|\bio\b/i;

export const EMIT_METHOD = /^emit(WithAck)?$/;

/** What has an `emit` of its own, which does not reach the server. */
export const EVENT_BUS = /bus|emitter|mitt|^(ctx|context)$/i;

/** Calls whose first string names an event that they send or listen to, and so is handed to no other emit. */
export const TAKES_EVENT = /(emit|\bon|\boff)$/;

/** They hand back a function or a value that runs its argument only when it is used. */
export const DEFERRING_CALL = /^(computed|debounce|throttle|defineAsyncComponent|markRaw|freeze)$/;

/** The tag or ref of something that is closed until it is opened. */
export const MODAL = /modal|dialog|drawer|popup|offcanvas/i;

/** A method that opens what is named like a modal, and one that opens any component. */
export const OPENS_MODAL = /^(open|show|toggle)/;
export const OPENS_COMPONENT = /^(open|show)(Modal|Dialog)?$/;

/** A prop that opens a modal. */
export const OPENING_PROP = /^(model-?value|show|visible|(is-?|auto-?)?open|active)$/i;

/** An event that takes a user who can see the element. */
export const USER_EVENT =
  /^((dbl)?click|submit|contextmenu|drop|paste|(key|mouse|pointer|touch|drag|focus)\w*|blur)$/;

/** An event that an element of HTML fires by itself, hidden or not. */
export const SELF_FIRED_EVENT = /^(load\w*|error|canplay\w*|ended|(vue|hook|vnode)[:-].*)$/;

/** A property, attribute or class by which a directive takes an element out of use. */
export const HIDING_ATTRIBUTE = /^(hidden|disabled|inert)$/;
export const HIDING_CLASS = /^(d-none|hidden|hide|invisible|is-hidden|(is-)?disabled)$/;
export const HIDING_STYLE = /^(display: none|visibility: hidden|pointerEvents: none)$/;

/** Words of a name or text that may be about who the user is. */
export const ACCESS_WORDS =
  /\b(can|may|allow(ed)?|permit(ted)?|permissions?|perms?|rights?|roles?|admins?|staff|access|acl|authori[sz]\w*|grant(ed)?|denied|forbidden|privileges?|owners?|owns|mine|editable|read ?only|before enter|guard(ed)?)\b/;

/** Names through which a component gets values from outside. */
export const OUTSIDE_VALUE = /^(\$?props|defineProps|defineModel|inject|use[A-Z]\w*)$/;

/** Members that every component has, and that say nothing about its user. */
export const NEUTRAL_MEMBER = /^\$(refs|el|event|emit|nextTick|socket|t)$/;

/** A call that sends the user to another route. */
export const REDIRECT = /router\??\.(push|replace)$/i;
