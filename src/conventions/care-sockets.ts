/** The method that registers a socket event: `this.createSocket("event", handler)`. */
export const REGISTRAR = "createSocket";

/** The member that holds the models by their tables' names: `this.models.document`. */
export const MODELS = "models";

/** The member of a socket class that all connections share: `this.server`. */
export const SERVER = "server";

/** The static member by which a model says that every account may read its table. */
export const PUBLIC_TABLE = "publicTable";

/** A call that puts middleware before every event of a connection: `socket.use(…)`. */
export const SOCKET_MIDDLEWARE = /(socket|client|connection)\s*\.use\s*\(/i;

/** The method that gives another socket class of the same connection: `this.getSocket("UserSocket")`. */
export const SIBLING_GETTER = "getSocket";
