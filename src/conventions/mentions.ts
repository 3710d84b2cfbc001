// Words by which a text search tells that code may decide about access, although it calls no check.

/** It looks at somebody's roles or rights. */
export const ABOUT_ROLES = /\.(roles?|rights|permissions|admin)\b/;

/** It gets hold of its own user. */
export const ABOUT_OWN_USER = /\bget(Current)?User\b/;
