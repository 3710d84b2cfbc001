import { expect, test } from "vitest";
import { command, commandJson, MIGRATIONS } from "../support/project";
import { read, scratchFolder, write } from "../support/scratch";

const RIGHTS = `const userRights = [{ name: "frontend.a.b.kept", description: "old" }, { name: "frontend.a.b.new", description: "a *new*\\n| one" }];
const roleRights = [{ role: "user", userRightName: "frontend.a.b.kept" }, { role: "guest", userRightName: "frontend.a.b.new" }];`;

const rst = (...rows) =>
  `Prüfung\n\nCurrent Rights\n--------------\n\n.. list-table::\n   :header-rows: 1\n\n${[
    ["Capability", "Right", "Roles"],
    ...rows.map(([caption, right, roles]) => [caption, `\`\`${right}\`\``, roles]),
  ]
    .map((cells) => `   * - ${cells.join("\n     - ")}`)
    .join("\n\n")}\n\nAfter  \n`;
const markdown = (...rows) =>
  `| Not | this |\n| - | - |\n\n## Current Rights\n\n| Capability | Right | Roles |\n| - | - | - |\n${rows.map(([caption, right, roles]) => `| ${caption} | \`${right}\` | ${roles} |\n`).join("")}\nAfter  `;
const withCrlf =
  (form) =>
  (...rows) =>
    `\uFEFF${form(...rows).replaceAll("\n", "\r\n")}`;

const guided = (file, text) => write(scratchFolder(), { [`${MIGRATIONS}/1.js`]: RIGHTS, [file]: text });

test.each([
  ["guide.rst", rst],
  ["guide.md", markdown],
  ["windows.rst", withCrlf(rst)],
  ["windows.md", withCrlf(markdown)],
])("%s is checked and rewritten, and keeps its captions and all else", async (file, form) => {
  const root = guided(
    file,
    form(["My caption", "frontend.a.b.kept", "user, mentor"], ["Gone", "frontend.a.b.gone", "user"]),
  );
  expect(await commandJson(root, ["docs", file, "--check"])).toMatchObject({
    status: 1,
    missing: ["frontend.a.b.new"],
    extra: ["frontend.a.b.gone"],
    wrong: [{ right: "frontend.a.b.kept", documented: ["mentor", "user"], actual: ["user"] }],
  });
  const expected = form(
    ["My caption", "frontend.a.b.kept", "user"],
    ["a \\*new\\* \\| one", "frontend.a.b.new", "guest"],
  );
  for (const written of [true, false]) {
    expect(await commandJson(root, ["docs", file, "--write"])).toMatchObject({ status: 0, written });
    expect(read(root, file)).toBe(expected);
  }
  expect(await commandJson(root, ["docs", file, "--check"])).toMatchObject({
    status: 0,
    missing: [],
    extra: [],
    wrong: [],
  });
});

test("a missing guide or table exits 2", async () => {
  const root = guided("guide.md", "# Rights");
  expect(await command(root, ["docs"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("does not exist"),
  });
  expect(await command(root, ["docs", "guide.md", "--write"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("has no table"),
  });
});
