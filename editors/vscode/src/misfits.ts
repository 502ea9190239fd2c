/** What `check --typeset` finds, in the Problems panel. */

import { resolve } from "node:path";

import {
  CodeAction, type CodeActionContext, CodeActionKind, Diagnostic, DiagnosticSeverity, type DocumentSelector, type ExtensionContext,
  Range, type TextDocument, Uri, commands, languages, window, workspace,
} from "vscode";

import { type Project, plainText, run } from "./program.ts";

const SOURCE = "texcalc with TeX";
/** The codes of what texcalc has no repair for. */
const ONLY_BY_HAND = new Set<unknown>(["text-too-wide", "tex-error"]);

/** One element of `--format json`. Lines and columns count from 1. */
interface Finding {
  path: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  severity: "error" | "warning";
  code: string;
  message: string;
  notes?: string[];
  hint: string | null;
}

function diagnostic(finding: Finding): Diagnostic {
  const range = new Range(finding.line - 1, finding.column - 1, finding.end_line - 1, finding.end_column - 1);
  const message = [finding.message, ...(finding.notes ?? []), finding.hint ?? []].flat().map(plainText).join("; ");
  const severity = finding.severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
  return Object.assign(new Diagnostic(range, message, severity), { code: finding.code, source: SOURCE });
}

/** Whether the language server shows `finding` already. */
function isShown(file: Uri, finding: Finding): boolean {
  const isSame = ({ source, code, range }: Diagnostic): boolean =>
    source === "texcalc" && code === finding.code && range.start.line === finding.line - 1;
  return languages.getDiagnostics(file).some(isSame);
}

export class Misfits {
  private readonly shown = languages.createDiagnosticCollection(SOURCE);

  /** `repair` is the command that their quick fix runs. */
  register(selector: DocumentSelector, repair: string): ExtensionContext["subscriptions"] {
    const provideCodeActions = (_file: TextDocument, _range: Range, context: CodeActionContext): CodeAction[] => {
      const diagnostics = context.diagnostics.filter(({ source, code }) => source === SOURCE && !ONLY_BY_HAND.has(code));
      const action = new CodeAction("Repair what sticks out, and show the changes first", CodeActionKind.QuickFix);
      return diagnostics.length > 0 ? [Object.assign(action, { diagnostics, command: { title: action.title, command: repair } })] : [];
    };
    return [
      this.shown,
      languages.registerCodeActionsProvider(selector, { provideCodeActions }, { providedCodeActionKinds: [CodeActionKind.QuickFix] }),
      // What TeX has said holds only for the text that it ran.
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && document.isDirty) this.shown.delete(document.uri);
      }),
    ];
  }

  async find(project: Project): Promise<void> {
    const output = await run(project, "Checking with TeX", ["check", "--typeset", "--quiet", "--format", "json"]);
    if (!output) return;
    const findings = JSON.parse(output.report) as Finding[];
    const placed = findings.map((finding) => [Uri.file(resolve(project.folder, finding.path)), finding] as const);
    this.shown.clear();
    this.shown.set(placed.filter((found) => !isShown(...found)).map(([file, finding]) => [file, [diagnostic(finding)]]));
    if (findings.length > 0) await commands.executeCommand("workbench.actions.view.problems");
    else void window.showInformationMessage("texcalc: TeX finds nothing that sticks out.");
  }
}
