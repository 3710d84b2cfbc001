// What the names of tables and columns suggest to `init`. Each pattern is for one word, in lower case and singular.

/** A table of roles. */
export const ROLE = /^(rol|role|rolle|ruolo|papel|perfi|perfil|perfile)$/;

/** A table that may hold roles. */
export const ROLE_LIKE = /^(group|grupo|profile|team|position|designation|type|level|cargo|rank)$/;

/** A table of rights. */
export const RIGHT =
  /^(permiss\w*|permiso|perm|privil\w*|right|ability|capability|entitlement|authority|droit)$/;

/** A table that may hold rights. */
export const RIGHT_LIKE =
  /^(scope|action|policy|claim|access|acl|feature|operation|permit|rule|function|resource|module|menu)$/;

/** A table of accounts. */
export const PERSON =
  /^(user|username|usuario|account|member|admin|staff|employee|person|people|customer|client)$/;

/** What follows the subject in the name of a table that lists it, as in `role_master`. */
export const LIST_SUFFIX = /^(master|type|list|definition)$/;

/** A line of code in which a string may be the name of a role. */
export const ABOUT_ROLES = /role|group/i;

/** A role that may pass every check. This one is for the role's whole name. */
export const ADMIN_LIKE = /admin|super|root/i;

/** The part of a column's name that says only that it is a key. */
export const KEY_WORD = /^(id|uuid|fk|key|code|name|slug)$/;

/** A column that says who wrote a row, and so is no side of a join. */
export const AUTHOR = /^(created|updated|deleted|modified|granted|assigned|by)$/;

/** A column that says when a row was written, or in what state it is. */
export const BOOKKEEPING = /^(at|by|date|status|created|updated|deleted)$/;

/** The last word of a column that names its row, the most usual first. */
export const NAME_WORDS = ["name", "code", "key", "slug", "title", "value", "label"];

/** A column with the second part of a right's name, whose first part says what it is about. */
export const ACTION = /^(action|verb|operation|accion|method)$/;

/** A flag of a grant that is for one action only. */
export const ACTION_FLAG = /^(can|may|read|view|write|create|edit|update|delete)$/;

/** A table that may hold grants. */
export const GRANT = /^(grant|assignment|acl|access)$/;

/** A name that is for people, and not for the code. */
export const FOR_DISPLAY = /^(display|friendly|human)$/;

/** A column that names the role from which another inherits. */
export const PARENT = /^(parent|inherit|extend)$/;

/** A column of prose. */
export const PROSE = /^(description|desc|descripcion|comment|note|remark|detail)$/;

// These are for all the words of a column, joined by spaces.

/** A flag or date that marks a row as deleted. */
export const DELETED_MARK = /^(is ?)?(deleted|removed)( ?(at|on))?$/;

/** A flag that must be true for its row to count. */
export const ACTIVE_FLAG =
  /^((is|has?) ?)?(active|activo|ativo|allow|allowed|enable|enabled|granted|permitted|authori[sz]ed|access|valid|status)$/;

/** A date that ends a grant. */
export const EXPIRY = /^(expire|expiry|expiration|valid (until|to)|end)( ?(at|on|date))?$/;

/** A flag or date that takes a grant back. */
export const REVOKED_MARK = /^(is ?)?(revoked|denied|deny|disabled|blocked|inactive|archived)( ?(at|on))?$/;
