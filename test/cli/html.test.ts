import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { command, commandJson, commit, declaring, git, MIGRATIONS } from "../support/project";
import { copyOf, scratchFolder } from "../support/scratch";

const executablePath = (process.env.PATH ?? "")
  .split(path.delimiter)
  .map((folder) => path.join(folder, "chromium"))
  .find((file) => fs.existsSync(file));

if (!executablePath && process.env.REQUIRE_CHROMIUM) throw new Error("There is no chromium on the PATH.");
if (!executablePath)
  process.stderr.write("Skipped the test of the HTML report: there is no chromium on the PATH.\n");

const HOSTILE = '"></script><img src="x" onerror="document.title=1">';

describe.skipIf(!executablePath)("the HTML report in Chromium", () => {
  const noise = [];
  let browser, page, root, report, url;

  async function written(name, ...args) {
    const file = path.join(scratchFolder(), name);
    await command(root, ["--output", file, ...args]);
    return pathToFileURL(file).href;
  }

  beforeAll(async () => {
    root = commit(copyOf("sample-app", { [`${MIGRATIONS}/3.js`]: declaring({ [HOSTILE]: [] }) }));
    [report, url] = [await commandJson(root), await written("report.html")];
    browser = await chromium.launch({
      executablePath,
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
    });
    page = await browser.newPage();
    page.on("request", (request) => request.isNavigationRequest() || noise.push(request.url()));
    page.on("console", (message) => noise.push(message.text()));
    page.on("pageerror", (error) => noise.push(error.message));
  });
  beforeEach(() => page.goto(url));
  afterAll(() => browser?.close());

  const visible = (selector) => page.locator(`${selector}:visible`).allTextContents();

  async function press(...keys) {
    for (const key of keys) await page.keyboard.press(key);
  }

  test("loads nothing, and shows project text as text", async () => {
    expect(await visible("#rights summary")).toContain(HOSTILE);
    expect([await page.locator("img").count(), await page.title(), noise]).toEqual([
      0,
      `Rights audit of ${path.basename(root)}`,
      [],
    ]);
    expect(await visible("#findings mark")).toContain("this.mayRead(review)");
  });

  test("opens with the counts by rule, errors first", async () => {
    const rows = (await visible("header li")).map((row) => row.split(" "));
    expect(rows[0].slice(1, 3)).toEqual([expect.stringMatching(/^errors?$/), "await-access-check"]);
    for (const [times, , rule] of rows)
      expect(report.findings.filter((finding) => finding.rule === rule)).toHaveLength(Number(times));
    expect(rows.reduce((sum, [times]) => sum + Number(times), 0)).toBe(report.findings.length);
  });

  test("names the commit and its date", async () => {
    expect(await page.locator("header").innerText()).toContain(
      git(root, "log", "--format=Commit %h of %cs.").trim(),
    );
  });

  test("filters findings by text, severity and rule, and explains the rule, all by keyboard", async () => {
    const places = () => visible("#findings pre code");
    const expected = (keep) =>
      report.findings
        .filter(keep)
        .map(({ file, line }) => `${file}:${line}`)
        .sort();
    await page.focus("nav a");
    await press("Enter", "Tab");
    await page.keyboard.type("REVIEWS.vue:");
    expect((await places()).sort()).toEqual(
      expected(({ file, message }) => `${file}: ${message}`.includes("Reviews.vue:")),
    );
    await press("Escape", "Tab", "w");
    expect((await places()).sort()).toEqual(expected(({ severity }) => severity === "warning"));
    await press("Home", "Tab");
    await page.keyboard.type("await");
    const unawaited = expected(({ rule }) => rule === "await-access-check");
    expect((await places()).sort()).toEqual(unawaited);
    expect(await visible("#findings [role=status]")).toEqual([
      `${unawaited.length} of ${report.findings.length} shown`,
    ]);
    await press("Tab", "Enter");
    expect(await page.locator(":target").innerText()).toMatch(/^await-access-check\s+\w.{40}/);
  });

  test("has the rights that a role holds, with those of the base role, and opens one by keyboard", async () => {
    await page.selectOption("#rights select", { label: "student" });
    const { rights } = await commandJson(root, ["show", "student"]);
    expect(rights).toContain("frontend.dashboard.reviews.view");
    expect(await visible("#rights summary")).toEqual(rights);
    await page.fill("#rights input", "hand in");
    await press("Tab", "Tab", "Enter");
    expect(await page.locator("details[open]").innerText()).toMatch(
      /basic-user_rights[^]*student: [^]*sockets\/review\.js/,
    );
  });

  test("marks each role that is served an event without being offered it", async () => {
    const { events, roles } = await commandJson(root, ["events"]);
    const { event, offeredTo } = events.find(({ exposed }) => exposed);
    await page.selectOption("#events select", "exposed");
    expect(await visible("#events summary code")).toEqual(
      events.filter(({ exposed }) => exposed).map((e) => e.event),
    );
    await page.fill("#events input", event);
    expect(await visible("#events td")).toEqual(roles.map((role) => (offeredTo.includes(role) ? "✓" : "!")));
  });

  test("says how many findings the baseline hides", async () => {
    const baseline = ["--baseline", path.join(scratchFolder(), "known.json")];
    const { known } = await commandJson(root, ["baseline", ...baseline]);
    await page.goto(await written("new.html", ...baseline, "--rule", "no-unknown-right"));
    const text = await page.locator("#findings").innerText();
    expect(text).toContain(`The baseline hides ${known} known findings`);
    expect(text).not.toContain("None.");
  });

  test("needs no sideways scrolling at 390 px, with everything opened", async () => {
    await page.setViewportSize({ width: 390, height: 844 });
    await page.locator("details").evaluateAll((all) => all.forEach((details) => (details.open = true)));
    expect(await page.locator("html").evaluate((html) => html.scrollWidth)).toBe(390);
  });

  test.each([
    ["light", true],
    ["dark", false],
  ])("follows the %s scheme", async (colorScheme, isBright) => {
    await page.emulateMedia({ colorScheme });
    const reds = await page.locator("body").evaluate((body) => {
      const { backgroundColor, color } = body.ownerDocument.defaultView.getComputedStyle(body);
      return [backgroundColor, color].map((value) => Number(/\d+/.exec(value)[0]));
    });
    expect(reds.map((red) => red > 128)).toEqual([isBright, !isBright]);
  });
});
