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
  await page.getByLabel("Apply fixes").check();
  await choose(page, "thesis.zip", zipSync(files));
  await expect(page.locator("#summary")).toContainText("3 LaTeX files: 1 error");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "Download" }).click()]);
  const back = unzipSync(readFileSync(await download.path()));
  expect(Object.keys(back)).toEqual(Object.keys(files));
  for (const [name, content] of Object.entries(back)) expect(Buffer.from(content)).toEqual(readFileSync(join(folder, name)));
  expect(Buffer.from(back["parts/één.tex"] ?? []).toString("latin1")).toBe("caf\xe9 \\hspace{2\\gap}\r\n\\vspace{0pt}\r\n");
});

test("markup in a text or a name stays text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await choose(page, `${markup}.tex`, Buffer.from(raw`\hspace{1pt+2pt}${markup}\vspace{3pt ${markup}}`));
  await page.getByText(`${markup}.tex`).click();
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
    await expect(page.getByRole("button", { name: "Download" })).toBeHidden();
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
