import fs from "node:fs";
import path from "node:path";

/** At scale 1, a project has as many files of each kind as CARE. */
const PER_SCALE = {
  migrations: 116,
  sockets: 20,
  guardedComponents: 20,
  modules: 90,
  components: 144,
  rights: 50,
};
const RIGHTS_PER_MIGRATION = 5;

const range = (length) => Array.from({ length }, (_, index) => index);
const rightName = (index) => `backend.socket.area${Math.floor(index / 10)}.action${index % 10}.all`;

/** Ordinary code, so that files have a realistic size. */
const filler = (count, separator = "") =>
  range(count)
    .map(
      (index) => `
  /** Sums the entries of group ${index} that are still open. */
  total${index}(entries, limit = ${index}) {
    const open = entries.filter((entry) => !entry.closed && entry.group === "g${index}");
    if (open.length > limit) this.logger.warn(\`Group ${index} has \${open.length} open entries\`);
    return open.reduce((sum, { amount }) => sum + amount, 0);
  }${separator}`,
    )
    .join("\n");

function rightsMigration(index) {
  const names = range(RIGHTS_PER_MIGRATION).map((offset) => rightName(index * RIGHTS_PER_MIGRATION + offset));
  return `const userRights = ${JSON.stringify(
    names.map((name) => ({ name, description: name })),
    null,
    2,
  )};
module.exports = {
  async up(queryInterface) {
    await queryInterface.bulkInsert("user_right", userRights);
    const [[role]] = await queryInterface.sequelize.query("SELECT id FROM user_role WHERE name = 'teacher'");
    await queryInterface.bulkInsert("role_right_matching", userRights.map(({ name }) => ({ userRoleId: role.id, userRightName: name })));
  },
};
`;
}

const tableMigration = (index) => `module.exports = {
  async up(queryInterface, Sequelize) {
    await queryInterface.createTable("table${index}", {
${range(8)
  .map((column) => `      column${column}: { type: Sequelize.STRING, allowNull: true },`)
  .join("\n")}
    });
    await queryInterface.bulkInsert("table${index}", [{ column0: "a" }, { column0: "b" }]);
  },
  down: (queryInterface) => queryInterface.dropTable("table${index}"),
};
`;

const socket = (index, right) => `module.exports = class Socket${index} extends Socket {
  async may${index}(right) { return (await this.hasAccess(right)) && this.isOpen; }
  async save(data) {
    if (!(await this.may${index}("${right(0)}"))) throw new Error("Not allowed");
    if (await this.hasAccess("${right(1)}")) data.isShared = true;
    if (await this.hasAccess("${right(2).replace("action", "actoin")}")) data.isPinned = true;
    if (await this.isAdmin()) data.isApproved = true;
  }
  init() { this.createSocket("save${index}", this.save); }
${filler(30)}
};
`;

const component = (condition) => `<template>
  <section v-if="${condition}">
${range(12)
  .map(
    (index) =>
      `    <p :class="{ open: total${index}(entries) > 0 }" @click="select(${index})">{{ total${index}(entries) }}</p>`,
  )
  .join("\n")}
  </section>
</template>
<script>
export default { methods: {${filler(12, ",")} } };
</script>
`;

/** Writes a project of `scale` times CARE's size into `root`. */
export function generate(root, scale) {
  const count = (kind) => PER_SCALE[kind] * scale;
  const each = (kind, fileOf, textOf) => {
    for (const index of range(count(kind))) {
      const file = path.join(root, fileOf(String(index).padStart(6, "0")));
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, textOf(index));
    }
  };
  const right = (index) => rightName(index % count("rights"));
  const roles =
    'exports.up = (queryInterface) => queryInterface.bulkInsert("user_role", [{ name: "admin" }, { name: "teacher" }]);\n';
  each(
    "migrations",
    (id) => `backend/db/migrations/${id}.js`,
    (index) => {
      if (index === 0) return roles;
      return index <= count("rights") / RIGHTS_PER_MIGRATION
        ? rightsMigration(index - 1)
        : tableMigration(index);
    },
  );
  each(
    "sockets",
    (id) => `backend/webserver/sockets/socket${id}.js`,
    (index) => socket(index, (offset) => right(index * 3 + offset)),
  );
  each(
    "modules",
    (id) => `backend/utils/module${id}.js`,
    () => `module.exports = {${filler(15, ",")} };\n`,
  );
  each(
    "components",
    (id) => `frontend/src/components/Part${id}.vue`,
    () => component("entries"),
  );
  each(
    "guardedComponents",
    (id) => `frontend/src/components/dashboard/Page${id}.vue`,
    (index) => component(`$store.getters['auth/checkRight']('${right(index)}')`),
  );
}
