// Where code finds the user who has sent a request.

/** Members on the way from a socket or a request to its user: `this.socket.request.session.passport.user`. */
export const SESSION_PARTS = /^(socket|request|session|passport|handshake|data|userInfo|state|locals)$/;

/** The members of a session that are the same for every user. */
export const SHARED_MEMBERS = /^(models|server|io|db|sequelize|app|logger|log|config|constructor)$/;

/** The members of a session that are its user, or that user's id. */
export const SESSION_MEMBERS = new Map<string | undefined, "user" | "id">([
  ["user", "user"],
  ["currentUser", "user"],
  ["userId", "id"],
]);

/** The members of a user that say who they are and what they hold. */
export const USER_MEMBERS = new Map<string | undefined, "id" | "roles" | "rights">([
  ["id", "id"],
  ["userId", "id"],
  ["role", "roles"],
  ["roles", "roles"],
  ["rights", "rights"],
  ["permissions", "rights"],
]);

/** The member of a user that says whether they are an admin. */
export const ADMIN_FLAG = /^(is_?)?admin$/i;

/** The store getter that gives the signed-in user. */
export const USER_GETTER = /^auth\/(get)?(current)?user$/i;

/** Functions that load a user's roles or rights, and holders of functions that load the user. */
export const LOADERS = { roles: /roles/i, rights: /rights|permissions/i, user: /^(get)?user$/i };

/** The members of an HTTP request that the client fills. */
export const CLIENT_PARTS = [
  "params",
  "query",
  "body",
  "headers",
  "file",
  "files",
  "ip",
  "method",
  "path",
  "url",
  "originalUrl",
];
