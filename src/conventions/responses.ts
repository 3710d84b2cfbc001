// How code turns a user away without saying so in words.

/** The usual name of the callback of a middleware or a route guard. With an argument it refuses. */
export const NEXT = "next";

/** Callbacks that end a request. They refuse when they are given an error or a no. */
export const ENDING_CALLBACK = /^(callback|cb|ack|done|reject|resolve)$/;

/** Koa's context, which has the members of a response among others. */
export const CONTEXT = /^(ctx|context)$/;

/** The members of a response that hold its status, and the one that holds its body. */
export const STATUS_MEMBER = /^status(Code)?$/;
export const BODY_MEMBER = "body";

/** The members of a response that tell whether it has been given. */
export const RESPONSE_STATE = /^(headers?Sent|sent|writable(Ended|Finished)?|finished|status(Code)?|body)$/;

/** The method of a response that sends the user elsewhere. */
export const REDIRECT = "redirect";

/** The objects by which a frontend goes to another page, and the pages that turn a user away. */
export const ROUTER = /^(\$?router|history)$/;
export const REFUSAL_PAGE = /^\/?(log-?in|sign-?in|40[13]|no-?access)\b/i;

/** Classes of errors. */
export const ERROR_CLASS = /(Error|Exception)$|^(Forbidden|Unauthori[sz]ed|AccessDenied)$/;

/** Packages whose functions make an error and do not throw it. */
export const ERROR_PACKAGE = /^(http-errors|(@hapi\/)?boom|@feathersjs\/errors|restify-errors)$/;
