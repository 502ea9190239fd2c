/** Shows what a command would change, and runs it if the user agrees. */

import { type Disposable, Uri, window, workspace } from "vscode";

import { type Project, run } from "./program.ts";

const SCHEME = "texcalc-changes";
const APPLY = "Apply";

export class Changes {
  /** The text of each preview, which its address names by number. */
  private readonly previews: string[] = [];

  register(): Disposable {
    const provideTextDocumentContent = (uri: Uri): string | undefined => this.previews[Number(uri.query)];
    return workspace.registerTextDocumentContentProvider(SCHEME, { provideTextDocumentContent });
  }

  /** Returns whether the changes were made. */
  async offer(project: Project, title: string, args: string[]): Promise<boolean> {
    const preview = await run(project, title, [...args, "--diff"]);
    if (!preview) return false;
    const number = this.previews.push(`${preview.summary}\n${preview.report}`) - 1;
    await window.showTextDocument(Uri.from({ scheme: SCHEME, path: `${title}.diff`, query: String(number) }));
    if (preview.report === "") {
      void window.showInformationMessage("texcalc: it can change nothing here.");
      return false;
    }
    if ((await window.showInformationMessage("texcalc: make the changes that are shown?", APPLY, "Cancel")) !== APPLY) return false;
    // The program writes the files itself, which keeps their encodings and leaves none half changed.
    await workspace.saveAll();
    if (!(await run(project, title, args))) return false;
    void window.showInformationMessage("texcalc: the changes are made.");
    return true;
  }
}
