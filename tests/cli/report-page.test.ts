import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromiumPath, launchBrowser } from "../support/browser.ts";
import { succeeded } from "../support/cli.ts";
import { needs } from "../support/python.ts";
import { MARKUP, reportProject } from "./report-project.ts";

describe("the report page", needs("Chromium", chromiumPath), () => {
  const project = reportProject();
  const url = pathToFileURL(project.file("out/index.html")).href;
  const troubles: string[] = [];
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  let page: Awaited<ReturnType<typeof browser.newPage>>;

  before(async () => {
    project.write({ "app/top <b>.py": "def typed() -> None: ...\n" });
    succeeded(project.annotate("report", "--checker", "none", "--html", "out"));
    browser = await launchBrowser();
    page = await browser.newPage();
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (entry) => troubles.push(entry.text()));
    page.on("request", (request) => request.url().startsWith(url) || troubles.push(request.url()));
  });
  after(() => browser?.close());

  const open = async (hash = "") => {
    await page.goto("about:blank");
    await page.goto(url + hash);
  };
  const modules = () => page.locator("tbody a").allTextContents();
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };

  test("modules sort by any column, both ways, and can be filtered", async () => {
    await open();
    assert.deepEqual(await modules(), [
      "app/base.py",
      "app/done.py",
      "app/top <b>.py",
      "app/user.py",
    ]);
    const ready = page.getByRole("button", { name: "Ready" });
    await ready.click();
    assert.deepEqual((await modules()).slice(0, 2), ["app/user.py", "app/base.py"]);
    await ready.press("Enter");
    assert.equal((await modules()).at(-1), "app/user.py");
    await press("/", "d", "o");
    assert.deepEqual(await modules(), ["app/done.py"]);
  });

  test("the keyboard alone leads to a slot's evidence, and back", async () => {
    await open();
    await press("j", "Enter");
    await page.getByRole("heading", { name: "app/base.py" }).waitFor();
    await press("j");
    assert.match(
      await page.locator("aside").innerText(),
      /Ready\s+one:n\s+int.*int passed\s+from app\/user.py:5/s,
    );
    assert.match(await page.locator("aside .grade").innerText(), /^Graded likely, as \w/);
    await press("j", "j");
    assert.match(await page.locator("aside").innerText(), /Never run\s+idle:/);
    await press("u");
    await page.getByRole("table").waitFor();
  });

  test("the source has its proposals in place, and markup in it stays text", async () => {
    await open("#app/base.py");
    succeeded(project.annotate("-w", "--checker", "none", "app/base.py"));
    const lines = await page.locator(".line").allTextContents();
    assert.equal(`${lines.join("\n")}\n`, project.read("app/base.py"));
    assert.equal(lines[0], `# ${MARKUP}`);
    assert.deepEqual(await page.locator(".mark").allTextContents(), [
      "int",
      "int",
      "idle",
      "thing",
    ]);
    await press("]");
    await page.getByRole("heading", { name: "app/done.py" }).waitFor();
    await press("]");
    await page.getByRole("heading", { name: "app/top <b>.py" }).waitFor();
    assert.equal(await page.locator("img, h1 b").count(), 0);
  });

  test("the theme follows the system, and t switches it", async () => {
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await open();
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    assert.notEqual(await background(), light);
    await press("t");
    assert.equal(await background(), light);
  });

  test("it loads nothing else, and logs no error", () => assert.deepEqual(troubles, []));
});
