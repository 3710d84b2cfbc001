// The words that Vue itself gives a meaning.

/** Calls whose first argument holds the options of a component or mixin. */
export const COMPONENT_FACTORY = /^(defineComponent|defineOptions|extend|component|mixin|create(SSR)?App)$/;

/** Options that only a component has, given that the object is exported or declared as one. */
export const COMPONENT_OPTION = /^(name|computed|methods|props|data|setup|mixins|components|directives)$/;

/** The lifecycle hooks, and those of vue-router. */
export const LIFECYCLE_HOOK =
  /^(before(Create|Mount|Update|Unmount|Destroy|Route\w+)|created|(un)?mounted|updated|destroyed|(de)?activated)$/;

/** Options whose functions run with no call: watchers, and the listeners of vue-socket.io. */
export const LISTENER_OPTION = /^(watch|sockets)$/;

/** Functions among the options that Vue calls by itself, beside the hooks. */
export const CALLED_BY_VUE = /^(data|setup|render|provide|default|validator|handler|install|constructor)$/;

/** Calls that make the app, and calls that make its router. Users come in by both. */
export const APP_FACTORIES = ["createApp", "createSSRApp", "Vue"];
export const ROUTER_FACTORIES = ["createRouter", "VueRouter"];

/** The hooks of a custom directive that run before its element is in the page, and once it is. Vue 2's come last. */
export const EARLY_DIRECTIVE_HOOKS = ["created", "beforeMount", "bind"];
export const MOUNTED_DIRECTIVE_HOOKS = ["mounted", "inserted"];

export const BUILT_IN_DIRECTIVE =
  /^(if|else|else-if|for|on|bind|model|slot|show|html|text|pre|once|memo|cloak|is)$/;

/** Vue's own components, and those of vue-router, in lower case and without hyphens. */
export const BUILT_IN_COMPONENT =
  /^(component|teleport|transition|transitiongroup|keepalive|suspense|routerview|routerlink)$/;

/** Tags that never stand for a component: those of HTML, the usual ones of SVG, and `slot`. */
export const NATIVE_TAGS = new Set(
  `a abbr address area article aside audio b base bdi bdo blockquote body br button canvas caption cite code col
  colgroup data datalist dd del details dfn dialog div dl dt em embed fieldset figcaption figure footer form h1 h2 h3 h4
  h5 h6 head header hgroup hr html i iframe img input ins kbd label legend li link main map mark menu meta meter nav
  noscript object ol optgroup option output p param picture pre progress q rp rt ruby s samp script section select slot
  small source span strong style sub summary sup table tbody td template textarea tfoot th thead time title tr track u
  ul var video wbr circle defs ellipse filter g image line marker mask path pattern polygon polyline rect stop svg switch
  symbol text tspan use view`.split(/\s+/),
);
