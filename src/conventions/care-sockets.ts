/** The method that registers a socket event: `this.createSocket("event", handler)`. */
export const REGISTRAR = "createSocket";

/** The member that holds the models by their tables' names: `this.models.document`. */
export const MODELS = "models";

/** The member of a socket class that all connections share: `this.server`. */
export const SERVER = "server";
