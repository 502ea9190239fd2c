import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "tests",
  outputDir: "../../target/extension-tests",
  reporter: "list",
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 45_000 },
  use: { viewport: { width: 1280, height: 800 }, screenshot: "on", launchOptions: { executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" } },
});
