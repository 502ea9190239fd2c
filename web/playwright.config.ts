import { defineConfig } from "@playwright/test";

// The page is served below /web/, so that it is seen to work under a sub-path.
const ADDRESS = "http://127.0.0.1:8731/web/";

export default defineConfig({
  testDir: "tests",
  outputDir: "../target/web-tests",
  reporter: "list",
  workers: 1,
  use: { baseURL: ADDRESS, launchOptions: { executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" } },
  webServer: { command: "python3 -m http.server 8731 --bind 127.0.0.1 --directory ../target", url: ADDRESS, stderr: "ignore" },
});
