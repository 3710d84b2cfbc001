// How the rights, guards and migrations that the tool writes are named and worded.

/** A file of the frontend. */
export const FRONTEND_FILE = /^frontend\/|\.vue$/;

/** A component below CARE's dashboard. The group is its path from there. */
export const DASHBOARD_COMPONENT = /(?:^|\/)dashboard\/(.+)\.vue$/i;

/** A folder whose name says nothing about the components in it. */
export const GENERIC_FOLDER = /^(frontend|src|components|views|pages)$/;

/** A file among CARE's sockets. */
export const SOCKET_FILE = /(^|\/)sockets\//;

/** The attributes that say what an element is called, the best first. */
export const LABEL_ATTRIBUTES = ["title", "text", "label", "aria-label"];

/** The first parts of the names of CARE's rights. */
export const NAME_STARTS = {
  socket: ["backend", "socket"],
  page: ["frontend", "dashboard"],
  frontend: ["frontend"],
};

/** The last part of a backend right that is not limited to some rows. */
export const WIDEST_LEVEL = "all";

/** The last part of the right that opens a page, and what another right gets in its place. */
export const VIEW_ACTION = { reserved: "view", substitute: "viewAll" };

/** What CARE's `createSocket` hands to a handler. */
export const HANDLER_PARAMETERS = ["data", "options"];

/** The message of the error that a new guard throws. */
export const REFUSAL = "Access denied";

/** The arrays of a migration, and the member that names a grant's right. CARE's are those of its guide. */
export const MIGRATION_WORDS = {
  care: { rights: "userRights", grants: "roleRights", right: "userRightName" },
  sequelize: { rights: "newRights", grants: "newGrants", right: "right" },
};

/** A column that takes the present time. */
export const TIMESTAMP_COLUMN = /^(created|updated|modified)_?(at|on)$/i;

/** A file that may hold the name of a right, such as a test or a list of settings. */
export const CODE_OR_DATA_FILE = /\.([cm]?[jt]sx?|vue|html|json|ya?ml|sql)$/;
