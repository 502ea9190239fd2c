import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";

import { type Page, expect, test } from "@playwright/test";

const CODE_SERVER = process.env.CODE_SERVER ?? "code-server";
const ADDRESS = "127.0.0.1:8732";
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "always",
  "[latex]": { "editor.codeActionsOnSave": { "source.fixAll.texcalc": "explicit" } },
};
const raw = String.raw;
let work = "";
let server: ChildProcess;

test.beforeAll(async () => {
  work = mkdtempSync(join(tmpdir(), "texcalc-vscode-"));
  mkdirSync(join(work, "data/User"), { recursive: true });
  writeFileSync(join(work, "data/User/settings.json"), JSON.stringify(SETTINGS));
  const own = ["--config", join(work, "config.yaml"), "--user-data-dir", join(work, "data"), "--extensions-dir", join(work, "extensions")];
  // code-server needs the Node that comes with it.
  const env = { ...process.env, PATH: [dirname(CODE_SERVER), process.env.PATH].join(delimiter), EXTENSIONS_GALLERY: "{}" };
  execFileSync(CODE_SERVER, [...own, "--install-extension", resolve("../../target/vsix/texcalc.vsix")], { env });
  const offline = ["--auth", "none", "--disable-telemetry", "--disable-update-check", "--bind-addr", ADDRESS];
  server = spawn(CODE_SERVER, [...own, ...offline], { env, stdio: "ignore", detached: true });
  await expect.poll(() => fetch(`http://${ADDRESS}/healthz`).then(({ ok }) => ok, () => false)).toBe(true);
});

test.afterAll(() => {
  process.kill(-Number(server.pid), "SIGKILL");
  rmSync(work, { recursive: true, maxRetries: 5 });
});

function article(preamble: string, body: string) {
  return `\\documentclass{article}\n${preamble}\n\\begin{document}\n${body}\n\\end{document}\n`;
}

/** Opens main.tex in a new folder with `files`. */
async function open(page: Page, files: Record<string, string>, trust = "Yes, I trust") {
  const folder = join(mkdtempSync(join(work, "project-")), "paper");
  mkdirSync(join(folder, ".git"), { recursive: true });
  const write = (name: string, text: string) => { writeFileSync(join(folder, name), text); };
  for (const [name, text] of Object.entries(files)) write(name, text);
  await page.goto(`http://${ADDRESS}/?folder=${folder}`);
  await page.getByRole("button", { name: trust }).click();
  await page.getByRole("treeitem", { name: "main.tex" }).dblclick();
  await expect(page.locator(".view-lines")).toContainText("documentclass");
  return { write, read: () => readFileSync(join(folder, "main.tex"), "utf8") };
}

async function palette(page: Page, text: string, row: string) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(text);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: row }).first().click();
}

const command = (page: Page, name: string) => palette(page, `>${name}`, name);
const problems = (page: Page) => page.locator(".markers-panel");

/** Opens the menu of the light bulb at the cursor. */
async function quickFixes(page: Page) {
  await page.locator(".monaco-editor [class*=codicon-gutter-lightbulb], .lightBulbWidget").filter({ visible: true }).first().click();
  return page.locator(".action-widget .monaco-list-row.action");
}

test("a mistake is shown, and its first quick fix is a unit", async ({ page }, info) => {
  const { read } = await open(page, { "main.tex": article("", raw`\vspace{10}`) });
  await command(page, "Focus on Problems View");
  await expect(problems(page)).toContainText("“10” has no unit");
  await palette(page, ":4:10", "Go to line");
  await expect((await quickFixes(page)).first()).toContainText("Write “10pt”");
  await page.screenshot({ path: info.outputPath("quick-fix.png") });
  await page.keyboard.press("Enter");
  await expect(problems(page)).toContainText("No problems");
  await page.keyboard.press("Control+s");
  await expect.poll(read).toContain(raw`\vspace{10pt}`);
});

test("hover gives a length's value, and says what the hint is for", async ({ page }) => {
  await open(page, { "main.tex": article(raw`\usepackage{calc}`, raw`\parbox{\textwidth/3}{A third.}`) });
  await expect(page.locator(".squiggly-hint")).toBeAttached();
  await palette(page, ":4:10", "Go to line");
  await command(page, "Show or Focus Hover");
  const hover = page.locator(".monaco-hover:not(.hidden)");
  await expect(hover).toContainText("115pt");
  await expect(hover).toContainText("without calc it becomes “");
});

test("saving makes the safe repairs", async ({ page }) => {
  const { read } = await open(page, { "main.tex": article("", raw`\hspace{0.5textwidth}`) });
  await expect(page.locator(".squiggly-error")).toBeAttached();
  // Actions on save begin some seconds after the page has loaded.
  await expect.poll(async () => {
    await page.keyboard.press("Control+s");
    return read();
  }).toContain(raw`\hspace{0.5\textwidth}`);
});

test("a closed chapter has its error until the cause is mended on disk", async ({ page }) => {
  const main = article(raw`\input{setup}`, raw`\input{one}`);
  const { write } = await open(page, { "main.tex": main, "setup.tex": "", "one.tex": raw`\setlength{\gap}{1pt}` });
  await command(page, "Focus on Problems View");
  await expect(problems(page)).toContainText("one.tex");
  write("setup.tex", raw`\newlength{\gap}`);
  await expect(problems(page)).toContainText("No problems");
});

test("Check with TeX lists what sticks out, and its quick fix repairs it", async ({ page }, info) => {
  const table = raw`\noindent\begin{tabular}{llllllll}` + "\n" + Array(8).fill("Sample").join(" & ") + " too\n" + raw`\end{tabular}`;
  const { read } = await open(page, { "main.tex": article("", table) });
  await command(page, "Check with TeX");
  await expect(problems(page)).toContainText("wider than the line");
  await page.screenshot({ path: info.outputPath("found.png") });
  await problems(page).getByText("wider than the line").dblclick();
  await expect((await quickFixes(page)).first()).toContainText("Repair what sticks out");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Apply" }).click();
  await expect(page.locator(".notifications-toasts")).toContainText("nothing that sticks out");
  expect(read()).toContain("tabcolsep");
});

test("Leave calc shows the diff before it writes", async ({ page }, info) => {
  const before = article(raw`\usepackage{calc}`, raw`a\hspace{2mm+1mm}b`);
  const { read } = await open(page, { "main.tex": before });
  await command(page, "Leave calc");
  await expect(page.locator(".view-lines")).toContainText(raw`+a\hspace{3mm}b`);
  const apply = page.getByRole("button", { name: "Apply" });
  await expect(apply).toBeVisible();
  expect(read()).toBe(before);
  await page.screenshot({ path: info.outputPath("diff.png"), animations: "disabled" });
  await apply.click();
  await expect.poll(read).not.toContain("calc");
});

for (const name of ["Check with TeX", "Leave calc"]) {
  test(`in an untrusted workspace lengths are checked, and ${name} does not run`, async ({ page }) => {
    await open(page, { "main.tex": article("", raw`\vspace{10}`) }, "No, I don't trust");
    await expect(page.locator(".squiggly-error")).toBeAttached();
    await command(page, name);
    await expect(page.locator(".notifications-toasts")).toContainText("a workspace that you trust");
  });
}
