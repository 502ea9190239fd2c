/** Finds the texcalc program, and runs it on a project. */

import { spawn } from "node:child_process";
import { basename, dirname, join } from "node:path";

import { ProgressLocation, window, workspace } from "vscode";

/** texcalc's exit statuses from here on mean that it could not do its work. */
const FAILED = 2;

/** What a command works on: `path`, seen from `folder`. */
export interface Project {
  folder: string;
  path: string;
}

export interface Output {
  report: string;
  summary: string;
}

export function program(): string {
  const chosen = workspace.getConfiguration("texcalc").get<string>("path", "");
  return chosen || join(__dirname, process.platform === "win32" ? "texcalc.exe" : "texcalc");
}

/** The workspace folder of the file that is being edited, or that file alone if it lies in none. */
export function activeProject(): Project {
  const file = window.activeTextEditor?.document.uri;
  const folder = file?.scheme === "file" ? workspace.getWorkspaceFolder(file) : workspace.workspaceFolders?.[0];
  if (folder) return { folder: folder.uri.fsPath, path: "." };
  if (file?.scheme !== "file") throw new Error("open a saved LaTeX file first.");
  return { folder: dirname(file.fsPath), path: basename(file.fsPath) };
}

/** Runs texcalc under a progress message. There is no result if the user cancels it. */
export async function run(project: Project, title: string, args: string[]): Promise<Output | undefined> {
  const options = { location: ProgressLocation.Notification, title: `texcalc: ${title}…`, cancellable: true };
  return window.withProgress(options, (_, cancellation) => new Promise((resolve, reject) => {
    const child = spawn(program(), [...args, "--", project.path], { cwd: project.folder, env: { ...process.env, NO_COLOR: "1" } });
    const output: Output = { report: "", summary: "" };
    child.stdout.setEncoding("utf8").on("data", (text: string) => (output.report += text));
    child.stderr.setEncoding("utf8").on("data", (text: string) => (output.summary += text));
    cancellation.onCancellationRequested(() => child.kill());
    child.on("error", reject).on("close", (status) => {
      if (cancellation.isCancellationRequested) resolve(undefined);
      else if (status === null || status >= FAILED) reject(new Error(asNotice(output.summary.replace(/^error: /gm, ""))));
      else resolve(output);
    });
  }));
}

/** Our messages have source text between backticks, which an editor would show as they are. */
export function plainText(message: string): string {
  return message.replace(/`([^`]*)`/g, "“$1”");
}

/** A notification makes a link of `[text](address)`, and the user's source must not become one. */
export function asNotice(message: string): string {
  return plainText(message.trim()).replaceAll("](", "] (");
}
