// How code compares the role of the user who is signed in.

/** The ways to that user and to their roles, as keys joined by dots. */
const WAYS_TO_USER = [
  /(passport|socket(\.data)?|\$?auth|locals|ctx\.state|use(Auth|User)\w*)\.user\./,
  /(req|request|socket|ctx)\.session\.user\./,
  /(req|socket\.request|^request)\.user\./,
  /((get|use)?(current|loggedIn|signedIn|auth|session)User|me|auth\/getUser|getters\.getUser)\./,
  /(auth\/get(User)?|currentUser|my|(req|^request)\.(session\.)?(user)?)Roles?(\.|$)/,
];
export const CURRENT_USER = new RegExp(`(^|\\.)(${WAYS_TO_USER.map(({ source }) => source).join("|")})`, "i");

/** A text without any of these cannot speak of the current user. It must cover all ways in this file. */
export const CURRENT_USER_WORDS =
  /(class|extends) \w*Socket\b|(req|request|session|passport|socket|auth|locals|state|data)\??\.user\b|\{[^}\n]*\buser\b[^}\n]*\} = (req|use|ctx)|getUser\b|(current|loggedIn|signedIn|auth|session)User|\bme\??\.|use(Auth|User)|(auth\/get\w*|my|(req|request|session)\.)(user)?role/i;

/** The members and methods of one of CARE's sockets that give its user or their roles. */
export const SOCKET_USER = { member: /^(user|(user)?roles?)$/i, method: /^get(User|Own|My)?(Roles?)?$/ };

/** The member in which one of CARE's sockets keeps users by their ids, and the one with its own user's id. */
export const USER_CACHE = "userInfo";
export const OWN_ID = "userId";

/** The module of the store whose `state.user` is signed in. */
export const AUTH_MODULE = /(^|\/)auth\b/;

/** The words of what loads a user, or their roles, by their id. */
export const USER_LOADER = /\b(users?|roles?|account|profile)\b/;

/** A member or getter that holds roles, and what may follow it on the way to a role's name. */
export const ROLE_KEY = /^(\w+\/)?\w*roles?(names?)?$/i;
export const ROLE_NAME_KEY = /^(\*|\d+|name|slug|code|key|title|value|roleName)$/;

/** The words of a function that asks for a role, such as `hasRole`. */
export const ROLE_QUESTION = /^(has|is|check)\b.*\broles?$/;

/** The words of a function whose result decides access, such as `canEdit`. */
export const DECIDING_FUNCTION =
  /^(can|may|allow\w*|has\w* (access|permission)|is (allowed|authori[sz]ed|permitted))\b/;
