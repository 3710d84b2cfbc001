// Signs that an app uses a right without naming it at a check.

/** A column of the rights table by which a guard can look a right up for a request. */
export const REQUEST_COLUMN =
  /^(api|http|request|route)?_?(url|uri|path|route|endpoint|resolver|operation_?name)s?$/i;

/** The name of a right that is the address of a request: `/orders/:id` or `GET /orders`. */
export const REQUEST_NAME = /^((get|post|put|patch|delete)[ :_]?)?\/[\w:*]/i;

/** Code that reads which request is being served, in Express, Koa, Fastify, Nest or GraphQL. */
export const REQUEST_ADDRESS =
  /\b(req|request|ctx)\??\.(originalUrl|baseUrl|url|path|route|routerPath|routeOptions|_matchedRoute|_parsedUrl|nextUrl)\b|\b(originalUrl|baseUrl|url|path|route)\b[\w\s,:]{0,80}\}\s*=\s*(req|request|ctx)\b(?!\.(body|params|query|file))|\bfieldName\b|\bgetHandler\(\)\.name\b/;

/** Other parts of a request, of which middleware may make the name of a right. */
export const REQUEST_PART = /\b(req|request|ctx)\??\.(method|params(?!\??\.\w*[iI]d\b))\b/;

/** A table whose rows may each need a right. */
export const REQUEST_TABLE = /(menu|route|page|endpoint|api|nav)(_?item)?s?$/i;

/** A file that has to do with rights. */
export const ABOUT_RIGHTS = /permis|privil|\brights?\b|\bacl\b|rbac/i;

/** A file that refuses a request. */
export const FORBIDS = /\b403\b|forbid/i;

/** A method that searches a list or a table. */
export const SEARCH_METHOD = /^(includes|has|indexOf|some|every|filter|find(Index|One|All)?|count|query)$/;

/** A member that holds the name of a right, as in `item.permission`. */
export const RIGHT_MEMBER = /permis|perms?$|rights?$|privil|scopes?$|abilit/i;

/** A right that stands for others, which the app's check expands. */
export const WILDCARD_RIGHT = /\*|^(all|all[_.:-]access|full[_.:-]access)$/i;

/** Files that can check a right and are not parsed: views and GraphQL schemas. */
export const VIEW_FILE =
  /\.(ejs|pug|jade|hbs|handlebars|mustache|njk|twig|liquid|html|svelte|astro|graphqls?|gql)$/;

/** Folders whose views are not the app's own. */
export const FOREIGN_FOLDER = /^(node_modules|dist|build|out|coverage|docs?|vendor|tests?|__tests__|\..*)$/;

/** Where the frontend lies beside a backend that has a config of its own. */
export const FRONTEND_FOLDERS = ["frontend", "front-end", "front", "client", "web", "ui"];
