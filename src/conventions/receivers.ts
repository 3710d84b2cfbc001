/** The top folders of two programs in one repository. Neither calls a function of the other. */
export const SIDES = [/^(backend|server)\//, /^(frontend|client)\//];

/** A class or variable that is one of CARE's sockets, and so has its checks. */
export const SOCKET_NAME = /socket$/i;

/** A Vue composable or React hook. */
export const COMPOSABLE = /^use[A-Z]/;

/** Functions of packages that hand over a value of the project. */
export const INJECTING = /^(inject|use[A-Z]\w*|reactive|readonly|toRefs|storeToRefs|getCurrentInstance)$/;

/** What holds, or gives, the props of a component. */
export const PROPS = /^(\$?props|defineProps|withDefaults)$/;

/** What holds the getters of a Vuex store. */
export const GETTERS = /^(root)?getters$/i;
