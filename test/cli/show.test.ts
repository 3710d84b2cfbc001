import { expect, test } from "vitest";
import { site } from "../support/events";
import { command, commandJson, configFile, MIGRATIONS, project } from "../support/project";
import { fixture, write } from "../support/scratch";

const APP = fixture("clean-app");

test("a right comes with its holders, migrations and checks", async () => {
  const right = "backend.socket.user.list.mentor";
  expect(await commandJson(APP, ["show", right])).toMatchObject({
    description: "list the mentors",
    heldBy: ["admin", "teacher"],
    declaredAt: { migration: `${MIGRATIONS}/20250101090200-basic-user_rights.js` },
    grants: [{ role: "teacher", migration: `${MIGRATIONS}/20250101090300-basic-role_rights.js` }],
    references: expect.arrayContaining([
      expect.objectContaining({
        file: "backend/webserver/sockets/user.js",
        pattern: "backend.socket.user.list.*",
      }),
    ]),
  });
  expect((await command(APP, ["show", right])).stdout).toMatch(
    /list the mentors[^]*teacher[^]*sockets\/user\.js:7/,
  );
});

test("a role comes with its rights and pages, and admin has all", async () => {
  expect(await commandJson(APP, ["show", "guest"])).toMatchObject({
    rights: ["frontend.dashboard.reviews.view"],
    pages: ["reviews"],
  });
  const admin = await commandJson(APP, ["show", "admin"]);
  expect([admin.rights.length, admin.pages]).toEqual([10, ["grades", "reviews", "users"]]);
});

test("an account has the base role too, and roles combine", async () => {
  const root = project();
  const [mine, all] = ["me", "all"].map((level) => `backend.socket.tag.list.${level}`);
  expect(await commandJson(root, ["show", "mentor"])).toMatchObject({
    roles: ["mentor", "user"],
    rights: [all, mine],
  });
  expect((await commandJson(root, ["show", mine])).heldBy).toContain("mentor");
  expect((await command(root, ["show", "guest,teacher"])).stdout).toMatch(
    /list\.all +through teacher\n.*list\.me +through user\n.*tags\.edit +through teacher/,
  );
  expect((await command(root, ["show", "guest,techer"])).stderr).toContain(
    'no role "techer". Did you mean "teacher"',
  );
  write(root, configFile({ baseRole: null }));
  expect((await commandJson(root, ["show", "mentor"])).rights).toEqual([all]);
});

test("a near miss lists the nearest names", async () => {
  expect(await command(APP, ["show", "frontend.dashboard.review.view"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"frontend.dashboard.reviews.view"'),
  });
});

test("an undeclared right comes with the places that check it", async () => {
  const { stderr } = await command(fixture("sample-app"), ["show", "frontend.dashboard.reviews.exprot"]);
  expect(stderr).toMatch(/checked in .*Reviews\.vue:4/);
});

test("a role can open a page whose right it holds, although the admin flag hides the link", async () => {
  expect((await commandJson(site({}), ["show", "teacher"])).pages).toEqual(["marks", "notes"]);
});
