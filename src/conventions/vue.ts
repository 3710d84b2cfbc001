// The words that Vue itself gives a meaning.

/** Calls whose first argument holds the options of a component or mixin. */
export const COMPONENT_FACTORY = /^(defineComponent|defineOptions|extend|component|mixin|create(SSR)?App)$/;

/** Options that only a component has, given that the object is exported or declared as one. */
export const COMPONENT_OPTION = /^(name|computed|methods|props|data|setup|mixins|components)$/;

/** The lifecycle hooks, and those of vue-router. */
export const LIFECYCLE_HOOK =
  /^(before(Create|Mount|Update|Unmount|Destroy|Route\w+)|created|(un)?mounted|updated|destroyed|(de)?activated)$/;

/** Options whose functions run with no call: watchers, and the listeners of vue-socket.io. */
export const LISTENER_OPTION = /^(watch|sockets)$/;
