/** Starts the language server, and adds the two commands that run TeX. */

import { type ExtensionContext, commands, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { Changes } from "./changes.ts";
import { Misfits } from "./misfits.ts";
import { type Project, activeProject, program } from "./program.ts";

/** LaTeX Workshop has languages of its own for classes and packages. */
const LANGUAGES = ["latex", "tex", "latex-class", "latex-package"];
const SELECTOR = LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));
/** The command behind the quick fix for what TeX has found. */
const REPAIR = "texcalc.repairWithTex";

let client: LanguageClient | undefined;

async function startServer(): Promise<void> {
  await deactivate();
  client = new LanguageClient("texcalc", { command: program(), args: ["server"] }, { documentSelector: SELECTOR });
  await client.start();
}

/** Makes a command of `work`, which gets the project with all its files saved. */
function withTex(work: (project: Project) => Promise<unknown>): () => Promise<void> {
  return async () => {
    try {
      if (!workspace.isTrusted) throw new Error("this runs TeX on your files, so it needs a workspace that you trust.");
      const project = activeProject();
      await workspace.saveAll();
      await work(project);
    } catch (error) {
      void window.showErrorMessage(`texcalc: ${error instanceof Error ? error.message : String(error)}`);
    }
  };
}

export async function activate(context: ExtensionContext): Promise<void> {
  const [misfits, changes] = [new Misfits(), new Changes()];
  const repair = async (project: Project): Promise<void> => {
    if (await changes.offer(project, "Repairing with TeX", ["check", "--typeset", "--fix", "--unsafe-fixes"])) await misfits.find(project);
  };
  context.subscriptions.push(
    ...misfits.register(SELECTOR, REPAIR),
    changes.register(),
    commands.registerCommand("texcalc.checkWithTex", withTex((project) => misfits.find(project))),
    commands.registerCommand("texcalc.leaveCalc", withTex((project) => changes.offer(project, "Leaving calc", ["migrate"]))),
    commands.registerCommand(REPAIR, withTex(repair)),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("texcalc.path") && startServer()),
  );
  await startServer();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
}
