/** The editor, with its problems and the result beside it. */

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { stex } from "@codemirror/legacy-modes/mode/stex";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

import { call } from "./library.ts";
import type { Choices, Problem } from "./protocol.ts";
import { byId, copyText, diffView, element, problemItem, reason, worthSaying } from "./views.ts";

const EXAMPLE = String.raw`\documentclass{article}
\usepackage{calc}
\newlength{\column}
\setlength{\column}{(\textwidth-2cm)/4}
\begin{document}
\parbox{\textwidth/3}{One third.}

\hspace{0.5linewidth}Half way across.

\vspace{10}
\end{document}
`;
/** Milliseconds without a keystroke before the text is read. */
const PAUSE = 120;

const worthOnHover = hoverTooltip(async (view, position) => {
  const worth = await call("hover", view.state.doc.toString(), position);
  return worth && { pos: worth.from, end: worth.to, above: true, create: () => ({ dom: element("div", "worth", worth.text) }) };
});

const colours = HighlightStyle.define([
  { tag: tags.tagName, class: "command" },
  { tag: tags.comment, class: "comment" },
]);

/** Makes the fix of `problem`, unless the text is no longer the one that it was found in. */
function applyFix(view: EditorView, checked: Text, { fix }: Problem): void {
  if (fix && view.state.doc === checked) view.dispatch({ changes: fix });
  view.focus();
}

function showProblems(view: EditorView, problems: Problem[]): void {
  const checked = view.state.doc;
  const diagnostic = (problem: Problem): Diagnostic => ({
    from: problem.from,
    to: problem.to,
    severity: problem.severity === "note" ? "hint" : problem.severity,
    message: [problem.message, problem.hint].filter(Boolean).join("; "),
    actions: problem.fix ? [{ name: "Fix", apply: () => { applyFix(view, checked, problem); } }] : [],
  });
  const item = (problem: Problem): HTMLLIElement => problemItem(problem, problem.severity, () => { applyFix(view, checked, problem); });
  view.dispatch(setDiagnostics(view.state, problems.map(diagnostic)));
  byId("problems", HTMLUListElement).replaceChildren(...problems.map(item));
}

/** Sets up the editor, and returns a function that reads its text again. */
export function startEditor(choices: () => Choices): () => void {
  const [result, copy] = [byId("result", HTMLDivElement), byId("copy", HTMLButtonElement)];
  const copyLabel = copy.textContent;
  let [output, timer] = ["", 0];

  async function refresh(): Promise<void> {
    const text = view.state.doc;
    try {
      const { file, output: rewritten } = await call("inspect", text.toString(), choices());
      if (view.state.doc !== text) return;
      const nothing = text.length === 0 ? "Paste or type some LaTeX." : "Nothing to change.";
      result.replaceChildren(file.isChanged ? diffView(file.diff) : element("p", "empty", nothing));
      showProblems(view, worthSaying(file.found));
      output = rewritten;
    } catch (error) {
      result.replaceChildren(element("p", "empty error", reason(error)));
      output = "";
    }
    copy.disabled = output === "";
    copy.textContent = copyLabel;
  }

  function refreshSoon(): void {
    copy.disabled = true;
    clearTimeout(timer);
    timer = window.setTimeout(() => void refresh(), PAUSE);
  }

  const view = new EditorView({
    parent: byId("editor", HTMLDivElement),
    doc: EXAMPLE,
    extensions: [
      lineNumbers(),
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      StreamLanguage.define(stex),
      syntaxHighlighting(colours),
      worthOnHover,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-labelledby": "source-title" }),
      EditorView.updateListener.of((update) => { if (update.docChanged) refreshSoon(); }),
    ],
  });
  copy.addEventListener("click", () => { copyText(output, copy); });
  refreshSoon();
  return refreshSoon;
}
