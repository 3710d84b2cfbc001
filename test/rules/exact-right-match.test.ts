import { HELD } from "../support/project";
import { component, reports, testRule } from "../support/rule-tester";

testRule("exact-right-match", {
  valid: {
    "a search in a list": `user.rights.includes("${HELD}");`,
    "a comparison of whole names": `user.rights.some((right) => right === "${HELD}");`,
    "the prefix of a URL": 'url.startsWith("/frontend");',
    "the suffix of a file": 'file.endsWith(".view");',
    "a held right that is escaped and anchored":
      "user.rights.some((held) => new RegExp(`^${escapeRegExp(held)}$`).test(wanted));",
    "a held right whose dots are escaped":
      'user.rights.some((held) => wanted.match("^" + held.replaceAll(".", "\\\\.") + "$"));',
    "a search box for rights": "user.rights.filter((held) => new RegExp(query).test(held));",
    "a search box for users": "users.filter((user) => JSON.stringify(user.rights).includes(query));",
    "a pattern from another list": "user.rights.length && hosts.some((host) => new RegExp(host).test(url));",
    "stored rights that are parsed": `JSON.parse(localStorage.getItem("rights")).includes("${HELD}");`,
    "a copy through JSON": `JSON.parse(JSON.stringify(user.rights)).includes("${HELD}");`,
    "a quoted name in JSON":
      'JSON.stringify(user.rights).includes(`"${wanted}"`) || JSON.stringify(user.rights).includes(JSON.stringify(wanted));',
    "a name between separators": '("," + user.rights + ",").includes("," + wanted + ",");',
    "other JSON": 'user.rights && JSON.stringify(settings).includes("dark");',
    "a store that parses what it holds": 'storage.getItem("rights").includes(wanted);',
    "a search box for the rights of users":
      'users.filter((user) => user.rights.some((held) => held.includes(query)) || user.rights.join(" ").includes(query));',
    "a test of the form of each name": "user.rights.every((held) => /^[a-z.]+$/i.test(held));",
    "the rights to a book": 'book.rights.toLowerCase().includes("public domain");',
    "a template with a hole": "socket.hasAccess(`backend.socket.tag.list.${level}`);",
  },
  invalid: {
    "a prefix": reports("loose", 'user.rights.some((right) => «right.startsWith("frontend.dashboard.")»);'),
    "a substring": reports(
      "loose",
      'user.rights.some((right) => «right.includes("frontend.dashboard.tags")»);',
    ),
    "a regular expression": reports(
      "loose",
      "user.rights.some((right) => «/^backend\\.socket\\./.test(right)»);",
    ),
    "folded case": reports("loose", `user.rights.some((right) => «right.toLowerCase() === "${HELD}"»);`),
    "a held right as the prefix": reports(
      "loose",
      'store.getters["auth/getUserRights"].some((held) => «wanted.startsWith(held)»);',
    ),
    "a prefix in a template": reports(
      "loose",
      component(`<a v-if="rights.some((r) => «r.startsWith('frontend.dashboard')»)" />`),
    ),
    "a held right as a pattern": reports(
      "loose",
      "user.rights.some((held) => «wanted.match(new RegExp(held))»);",
    ),
    "a held right as the text of a pattern": reports(
      "loose",
      "user.rights.some((held) => «wanted.search(held)» >= 0);",
    ),
    "a held right between anchors": reports(
      "loose",
      "user.rights.some((held) => «RegExp(`^${held}$`).test(wanted)»);",
    ),
    "a held right with its wildcards expanded": reports(
      "loose",
      'for (const held of user.rights) { const pattern = new RegExp("^" + escape(held).replace("*", ".*") + "$"); if («pattern.exec(wanted)») run(); }',
    ),
    "patterns that are made beforehand": reports(
      "loose",
      "const patterns = user.rights.map((held) => new RegExp(held)); patterns.some((pattern) => «pattern.test(wanted)»);",
    ),
    "all held rights as one pattern": reports("loose", '«new RegExp(user.rights.join("|")).test(wanted)»;'),
    "the name of a held row as a pattern": reports(
      "loose",
      "user.rights.some(({ name }) => «new RegExp(name).test(wanted)»);",
    ),
    "rights as JSON": reports("loose", "«JSON.stringify(user.rights).includes(wanted)»;"),
    "rights as JSON in a variable": reports(
      "loose",
      "const text = JSON.stringify(user.rights ?? []).toLowerCase(); «text.indexOf(wanted)» >= 0;",
    ),
    "a pattern on rights as JSON": reports(
      "loose",
      "«new RegExp(wanted).test(JSON.stringify(user.rights))»;",
    ),
    "a user as JSON": reports("loose", `«JSON.stringify(user).includes("${HELD}")»;`),
    "rights in a template string": reports(
      "loose",
      "«`${user.rights}`.includes(wanted)» || «String(user.rights).includes(wanted)»;",
    ),
    "stored rights that are not parsed": reports(
      "loose",
      '«localStorage.getItem("rights")?.includes(wanted)»;',
    ),
    "a held right as the prefix in a loop": reports(
      "loose",
      "for (const held of user.rights) if («wanted.startsWith(held)») run();",
    ),
    "rights as JSON in a filter of something else": reports(
      "loose",
      "menu.filter((entry) => «JSON.stringify(user.rights).includes(entry.needs)»);",
    ),
    "a wildcard": reports("wildcard", 'socket.hasAccess(«"backend.socket.tag.list.*"»);'),
  },
});
