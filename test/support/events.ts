import { listEvents } from "../../src/endpoints/events/inventory";
import { openProject } from "../../src/project/open";
import { declaring, HELD, migration, MIGRATIONS, project } from "./project";

export const OPEN_PAGE = "frontend/src/pages/Notes.vue";
export const TEACHERS_PAGE = "frontend/src/pages/Marks.vue";
export const ADMINS_PAGE = "frontend/src/pages/Tools.vue";
export const SOCKET_FILE = "backend/sockets/tag.js";

export const WORK = "return this.models.tag.updateById(data.id, data);";
export const GUARD = `if (!(await this.hasAccess("${HELD}"))) throw new Error("No");`;

export const vue = (template, options = "", imports = "") =>
  `<template><div>${template}</div></template>\n<script>${imports}\nexport default { ${options} };</script>\n`;

/** A socket class with one handler for each event of `bodies`. */
export function socketWith(bodies, members = "") {
  const events = Object.keys(bodies);
  return `const Socket = require("../Socket");
const helpers = require("../helpers");
module.exports = class TagSocket extends Socket {
${events.map((event, index) => `  async on${index}(data, options) { ${bodies[event]} }`).join("\n")}
  ${members}
  init() {
${events.map((event, index) => `    this.createSocket("${event}", this.on${index});`).join("\n")}
  }
};`;
}

/** An app with a page for all, one for teachers and one for admins. */
export function site(files) {
  return project({
    [`${MIGRATIONS}/2-rights.js`]: declaring({
      "frontend.dashboard.notes.view": ["user"],
      "frontend.dashboard.marks.view": ["teacher"],
    }),
    [`${MIGRATIONS}/3-pages.js`]: migration(
      `await q.bulkInsert("nav_element", ["Notes", "Marks", "Tools"].map((component) => ({ component, path: component.toLowerCase(), admin: component !== "Notes" })));`,
    ),
    "frontend/src/main.js": `import { createApp } from "vue"; import App from "./App.vue"; createApp(App).mount("#app");`,
    "frontend/src/App.vue": vue(
      `<component :is="page" />`,
      "computed: { page() { return () => import(`./pages/${this.name}.vue`); } }",
    ),
    [OPEN_PAGE]: vue(""),
    [TEACHERS_PAGE]: vue(""),
    [ADMINS_PAGE]: vue(""),
    ...files,
  });
}

export const inventoryOf = (root) => listEvents(openProject(root));
