// What the name of a function suggests to `init`, where its body does not tell whether it is a check.
// The first three are for one word, in lower case and singular: "has" is "ha".

/** A word in the name of a check. */
export const CHECK_WORD =
  /^(can|cannot|may|ha|check|require\w*|need|ensure|assert|verify|allow\w*|auth\w*|guard|protect|restrict\w*|permi\w*|perm|privil\w*|right|access|acl|rbac|scope|ability|gate|granted)$/;

/** A first word for changing who holds a right. Such a function may well ask whether the right is held already. */
export const CHANGING_VERB =
  /^(create|add|insert|seed|grant|give|revoke|assign|attach|remove|delete|destroy|set|update|upsert|toggle|sync|define|register)$/;

/** A first word for anything else that is done with the name of a right, apart from checking it. */
export const OTHER_VERB =
  /^(find|fetch|load|get|log|logger|audit|track|record|emit|on|publish|dispatch|t|translate|describe|label|format|render|send|json|enum|valid)$/;

/** Node's and Sequelize's own functions, which sound like checks. */
export const LIBRARY_FUNCTION = /^(require|hasMany|hasOne|scope)$/;

/** Code that has to do with refusing, whatever it does in the end. */
export const ABOUT_REFUSING = /\b40[13]\b|forbid|unauthori|denied|permis|privil/i;

/** A file that may call a guard. Only such files are searched for the parts of a name. */
export const ABOUT_GUARDS =
  /permi|perms?\b|privil|right|authori|access|guard|acl|rbac|middleware|allow|\bcan/i;

/** The member of an options object that holds rights, or a part of their names. */
export const RIGHT_OPTION =
  /permis|perm$|right|privil|scope|action|resource|subject|module|abilit|requir|need|^(can|any|all|one)(Of)?$/i;

/** The methods of a router that take middleware. */
export const MIDDLEWARE_TAKER = /^(get|post|put|patch|del|delete|all|use|route)$/;
