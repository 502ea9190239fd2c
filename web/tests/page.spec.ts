import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";

import { type Page, expect, test } from "@playwright/test";
import { unzipSync, zipSync } from "fflate";

const TEXCALC = resolve("../target/debug/texcalc");
const DIRECTORY_ENTRY = Buffer.from("PK\x01\x02", "latin1");
const raw = String.raw;

async function type(page: Page, text: string) {
  await page.getByRole("textbox").press("ControlOrMeta+a");
  await page.keyboard.type(text);
}

async function choose(page: Page, name: string, content: Uint8Array) {
  await page.locator("#files").setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
}

/** A zip of one file, whose entry in the directory `change` may tamper with. */
function tampered(change: (entry: Buffer) => void) {
  const zip = Buffer.from(zipSync({ "main.tex": Buffer.from("some text") }));
  change(zip.subarray(zip.indexOf(DIRECTORY_ENTRY)));
  return zip;
}

test.beforeEach(async ({ page }) => {
  await page.goto("./");
  await expect(page.locator("#result ins").first()).toBeVisible();
});

async function downloaded(page: Page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "Download the zip" }).click()]);
  return readFileSync(await download.path());
}

function article(body: string) {
  return Buffer.from(raw`\documentclass{article}\usepackage{calc,graphicx}\begin{document}${body}\end{document}`);
}

test("typing shows the text without calc, which can be copied", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await type(page, raw`\hspace{2mm+1mm}`);
  await page.getByLabel("Natural").check();
  await expect(page.locator("#result ins")).toHaveText([raw`\hspace{3mm}`]);
  await page.getByRole("button", { name: "Copy" }).click();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(raw`\hspace{3mm}`);
});

test("a mistake is underlined, and the keyboard reaches its fix", async ({ page }) => {
  await type(page, raw`é😀 \hspace{0.5textwidth}`);
  await expect(page.locator(".cm-lintRange-error")).toHaveText("0.5textwidth");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("textbox")).toHaveText(raw`é😀 \hspace{0.5\textwidth}`);
  await expect(page.locator("#problems li")).toHaveCount(0);
});

test("a length shows its value", async ({ page }) => {
  await page.locator(".cm-line", { hasText: "parbox" }).getByText("textwidth").hover();
  await expect(page.locator(".worth")).toContainText("115pt");
});

test("a zip comes back as the command line leaves the same files", async ({ page }, info) => {
  const files: Record<string, Uint8Array> = {
    "main.tex": Buffer.from(raw`\documentclass{article}\usepackage{calc}\newlength{\gap}\begin{document}\input{parts/één}\input{wide}\end{document}`),
    "parts/één.tex": Buffer.from("caf\xe9 \\hspace{\\gap*2}\r\n\\vspace{0}\r\n", "latin1"),
    "wide.tex": Buffer.from("\ufeff\\hspace{1pt+2pt}", "utf16le"),
    "picture.png": Buffer.from([137, 80, 0, 255]),
  };
  const folder = info.outputPath("project");
  mkdirSync(join(folder, ".git"), { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  for (const command of [["check", "--fix"], ["rewrite", "--drop-calc"]]) {
    expect(spawnSync(TEXCALC, command, { cwd: folder }).status).toBe(0);
  }
  await page.getByLabel("exact").check();
  await choose(page, "thesis.zip", zipSync(files));
  await expect(page.locator("#summary")).toContainText("3 LaTeX files: 1 mistake repaired, 0 errors");
  const back = unzipSync(await downloaded(page));
  expect(Object.keys(back)).toEqual(Object.keys(files));
  for (const [name, content] of Object.entries(back)) expect(Buffer.from(content)).toEqual(readFileSync(join(folder, name)));
  expect(Buffer.from(back["parts/één.tex"] ?? []).toString("latin1")).toBe("caf\xe9 \\hspace{2\\gap}\r\n\\vspace{0pt}\r\n");
});

test("mistakes come first: in sight, open, with their repairs, and calc stays", async ({ page, context }, info) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const [main, chapter] = [article(raw`\hspace{1pt+2pt}\input{z}`), "\\vspace{0}\n\\hspace{2x\\parindent}\n\\vspace{10}\n"];
  await choose(page, "thesis.zip", zipSync({ "main.tex": main, "z.tex": Buffer.from(chapter) }));
  const first = page.locator("#file-list details").first();
  await expect(first.locator("summary")).toHaveText("z.tex1 mistake repaired, 2 errors and 0 warnings left, 1 line changed");
  await expect(first.getByText("Line 3, error")).toBeInViewport();
  await expect(page.locator("#way-back")).toContainText("Overleaf");
  await page.screenshot({ path: info.outputPath("project.png") });
  await first.getByRole("button", { name: "Fix" }).click();
  await expect(page.locator("#summary")).toContainText("2 mistakes repaired, 1 error");
  await first.getByRole("button", { name: "Copy" }).click();
  await expect(first.getByRole("button", { name: "Copied" })).toBeVisible();
  const repaired = "\\vspace{0pt}\n\\hspace{2\\parindent}\n\\vspace{10}\n";
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(repaired);
  expect(Object.values(unzipSync(await downloaded(page))).map((content) => Buffer.from(content))).toEqual([main, Buffer.from(repaired)]);
});

test("a zip from Windows keeps its names, and they are followed", async ({ page }) => {
  const files = { "main.tex": article(raw`\input{parts/é}\setlength{\gap}{1pt}`), "parts\\@.tex": Buffer.from(raw`\newlength{\gap}\vspace{0}`), "@.dat": Buffer.from("x") };
  const inCodePage = (name: string) => name.replace(/@(\.tex|\.dat)/g, "\x82$1");
  await choose(page, "thesis.zip", Buffer.from(inCodePage(Buffer.from(zipSync(files, { level: 0 })).toString("latin1")), "latin1"));
  await expect(page.locator("#summary")).toContainText("1 mistake repaired, 0 errors and 0 warnings");
  expect(Object.keys(unzipSync(await downloaded(page)))).toEqual(Object.keys(files).map(inCodePage));
});

test("a zip of zips comes back as one", async ({ page }) => {
  const [wrong, right] = [zipSync({ "main.tex": article(raw`\vspace{0}`) }), zipSync({ "main.tex": article("a") })];
  await choose(page, "projects.zip", zipSync({ "Thesis.zip": wrong, "Talk.zip": right }));
  await expect(page.locator("#file-list summary strong")).toHaveText(["Thesis.zip/main.tex", "Talk.zip/main.tex"]);
  const back = unzipSync(await downloaded(page));
  expect(back["Talk.zip"]).toEqual(right);
  expect(Buffer.from(unzipSync(back["Thesis.zip"] ?? right)["main.tex"] ?? [])).toEqual(article(raw`\vspace{0pt}`));
});

test("a picture in a zip is measured", async ({ page }) => {
  await choose(page, "thesis.zip", zipSync({ "main.tex": article(raw`\includegraphics{wide}`), "wide.png": readFileSync("../docs/web.png") }));
  await expect(page.locator("#file-list")).toContainText("wider than the line");
});

test("markup in a text or a name stays text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await choose(page, `${markup}.tex`, Buffer.from(raw`\hspace{0}${markup}\vspace{3pt ${markup}}`));
  await expect(page.getByText(`${markup}.tex`)).toBeVisible();
  await expect(page.locator("#file-list ins")).toContainText(markup);
  await expect(page.locator("#file-list img")).toHaveCount(0);
});

const REFUSED: [string, () => Uint8Array, string][] = [
  ["cut short", () => tampered(() => undefined).subarray(0, 40), "damaged"],
  ["with a wrong checksum", () => tampered((entry) => entry.writeUInt32LE(1, 16)), "damaged"],
  ["with a password", () => tampered((entry) => entry.writeUInt16LE(1, 8)), "encrypted"],
  ["that unpacks to too much", () => tampered((entry) => entry.writeUInt32LE(2 ** 30, 24)), "500 MB"],
  ["of too many entries", () => zipSync(Object.fromEntries(Array.from({ length: 20_001 }, (_, n) => [n, new Uint8Array()])), { level: 0 }), "20000 entries"],
];
for (const [name, zip, words] of REFUSED) {
  test(`a zip ${name} is refused`, async ({ page }) => {
    await choose(page, "thesis.zip", zip());
    await expect(page.getByRole("alert")).toContainText(words);
    await expect(page.getByRole("button", { name: "Download the zip" })).toBeHidden();
  });
}

test("the page asks only for its own files, which are small", async ({ page, baseURL }) => {
  const asked: string[] = [];
  page.on("request", (request) => asked.push(request.url()));
  await page.reload();
  await expect(page.locator("#result ins").first()).toBeVisible();
  expect(asked.filter((url) => !url.startsWith(baseURL ?? "?") && !url.startsWith("data:"))).toEqual([]);
  const sizes = readdirSync("../target/web").map((name) => gzipSync(readFileSync(join("../target/web", name))).length);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(1_300_000);
});
