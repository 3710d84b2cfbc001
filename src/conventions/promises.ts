// What a function that cannot be read does with a promise that it is given.

/** Functions that send their arguments away as JSON. */
export const SERIALISING_FUNCTION =
  /^(emit\w*|send\w*|broadcast\w*|jsonp?|stringify|render|postMessage|callback|cb|ack|reply|respond)$/;

/** Functions that keep their argument as the state of a view. */
export const STORING_FUNCTION = /^(ref|shallowRef|reactive|commit|useState|setState)$/;

/** Options that are a yes or no, such as `withDrafts`. */
export const FLAG_NAME = /^(is|has|can|may|with|include|show|allow)[A-Z]|(able|admin|allowed|access)$/i;

/** Functions and options that expect a promise. */
export const EXPECTS_PROMISE = /all$|props|resolve|settle|wait|promise|pending|async|hash|expect|parallel/i;

/** Attributes that expect a promise. */
export const PROMISE_ATTRIBUTE = /promise|pending/i;

/** Queries of a model, whose `All` has nothing to do with `Promise.all`. */
export const QUERY_FOR_ALL = /^(get|find)All$/;
