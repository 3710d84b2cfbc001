import { expect, test } from "vitest";
import { GUARD, inventoryOf, site, SOCKET_FILE, socketWith, WORK } from "../support/events";
import { auditOf, migration, MIGRATIONS } from "../support/project";

const times = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");

// Each of these doubles or squares the work of a walk that has no bound for it.
const HANDLERS = {
  "ifs that lengthen a text": [
    `let text = "a"; ${times(400, (n) => `if (data.a${n}) text = text + ".${n}";`)}`,
  ],
  "objects that hold another twice": [
    `let a = { id: data.id }, b = { id: 1 }; ${times(60, () => "a = { x: a, y: a }; b = { x: b, y: b };")} const c = data.c ? a : b; this.socket.emit("c", c); await this.models.tag.findAll({ where: c });`,
  ],
  "conditions that hold another twice": [
    `let a = { id: data.id }; ${times(60, () => "a = { [Op.or]: [a, a] };")} await this.models.tag.findAll({ where: a });`,
  ],
  "lists that hold another twice": [
    `let a = [data.id]; ${times(60, () => "a = [a, a];")} for (const b of a) check(b);`,
  ],
  "arguments that are spread twice": [
    "this.f0(data);",
    times(40, (n) => `f${n}(...all) { this.f${n + 1}(...all, ...all, ...all, ...all, ...all, ...all); }`),
  ],
  "many variables and many ifs": [times(1000, (n) => `let v${n} = 1; if (data.a${n}) v${n} = data.b${n};`)],
  "many checks of fields": [times(500, (n) => `if (data.a${n}) { if (data.b${n} !== this.userId) return; }`)],
  "helpers that call the next one thrice": [
    "await this.f0(data);",
    times(11, (n) => `async f${n}(data) { ${times(3, () => `await this.f${n + 1}(data);`)} }`),
  ],
  "nested loops over lists": [`${times(30, () => "for (const x of [1, 2, 3])")} note(data);`],
};

test.each(Object.keys(HANDLERS))("%s end quickly, and are never taken for open", (name) => {
  const [body, members] = HANDLERS[name];
  const root = site({
    [`${MIGRATIONS}/4-tag.js`]: migration('await q.createTable("tag", { userId: Sequelize.INTEGER });'),
    [SOCKET_FILE]: socketWith({ large: `${body} ${GUARD} ${WORK}` }, members),
  });
  const start = process.cpuUsage();
  expect(auditOf(root).findings.map(({ rule }) => rule)).not.toContain("require-owner-check");
  expect(inventoryOf(root).events[0].protection).toMatch(/^(guarded|unknown)$/);
  expect(process.cpuUsage(start).user / 1e6).toBeLessThan(10);
});
