import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { command, declaring, MIGRATIONS } from "../support/project.mjs";
import { copyOf } from "../support/scratch.mjs";

const executablePath = (process.env.PATH ?? "")
  .split(path.delimiter)
  .map((folder) => path.join(folder, "chromium"))
  .find((file) => fs.existsSync(file));

if (!executablePath && process.env.REQUIRE_CHROMIUM) throw new Error("There is no chromium on the PATH.");
if (!executablePath)
  process.stderr.write("Skipped the test of the HTML report: there is no chromium on the PATH.\n");

const HOSTILE = '"></script><img src="x" onerror="document.title=1">';

describe.skipIf(!executablePath)("the HTML report in Chromium", () => {
  let browser, url;

  beforeAll(async () => {
    const root = copyOf("sample-app", { [`${MIGRATIONS}/3.js`]: declaring({ [HOSTILE]: [] }) });
    await command(root, ["--format", "html", "--output", "report.html"]);
    url = pathToFileURL(path.join(root, "report.html")).href;
    browser = await chromium.launch({
      executablePath,
      args: ["--disable-background-networking", "--disable-component-update", "--disable-sync"],
    });
  });
  afterAll(() => browser?.close());

  async function open(options) {
    const page = await browser.newPage(options);
    const noise = [];
    page.on("request", (request) => request.url() !== url && noise.push(request.url()));
    page.on("console", (message) => noise.push(message.text()));
    page.on("pageerror", (error) => noise.push(error.message));
    await page.goto(url);
    return { page, noise, shown: () => page.locator("#rights summary:visible").allTextContents() };
  }

  test("loads nothing, and shows project text as text", async () => {
    const { page, noise, shown } = await open();
    expect(await shown()).toContain(HOSTILE);
    expect([await page.locator("img").count(), await page.title(), noise]).toEqual([0, "Rights audit", []]);
    expect(await page.locator("#findings mark").allTextContents()).toContain("this.mayRead(review)");
  });

  test("can be searched, filtered and opened by keyboard", async () => {
    const { page, shown } = await open();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press("Tab", "Tab", "Tab", "Tab");
    await page.keyboard.type("LIST the");
    expect(await shown()).toEqual(["backend.socket.user.list.mentor", "backend.socket.user.list.student"]);
    await press("Tab", "Tab", "Enter");
    expect(await page.locator("details[open]").innerText()).toMatch(
      /basic-user_rights[^]*teacher: [^]*sockets\/user\.js/,
    );
    await page.fill("#search", "");
    await page.selectOption("#role", { label: "student" });
    expect(await shown()).toEqual(["backend.socket.review.submit.me"]);
    await page.check("#unguarded");
    expect(await page.locator("#events tbody th:visible").allTextContents()).toEqual([
      "reviewRead",
      "userGetOwn",
    ]);
  });

  test.each([
    ["light", true],
    ["dark", false],
  ])("follows the %s scheme", async (colorScheme, isBright) => {
    const { page } = await open({ colorScheme });
    const reds = await page.locator("body").evaluate((body) => {
      const { backgroundColor, color } = body.ownerDocument.defaultView.getComputedStyle(body);
      return [backgroundColor, color].map((value) => Number(/\d+/.exec(value)[0]));
    });
    expect(reds.map((red) => red > 128)).toEqual([isBright, !isBright]);
  });
});
