/** Results as elements. Text only ever becomes text nodes. */

import type { DiffLine, Problem } from "./protocol.ts";

/** The notes that only say that something is rewritten, which the diff shows. */
const SHOWN_BY_DIFF = new Set(["folded", "lowered", "calc-dropped"]);
const HOLDS_CALC = "holds-calc";

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

export function counted(count: number, noun: string): string {
  return `${String(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `problems` without those that the diff, or another problem in the same place, already tells. */
export function worthSaying(problems: Problem[]): Problem[] {
  const unseen = problems.filter((problem) => !SHOWN_BY_DIFF.has(problem.code));
  const causes = unseen.filter((problem) => problem.code !== HOLDS_CALC);
  const isExplained = (held: Problem): boolean => causes.some((cause) => cause.from <= held.to && held.from <= cause.to);
  return unseen.flatMap((problem) => {
    if (problem.code !== HOLDS_CALC) return [problem];
    return isExplained(problem) ? [] : [{ ...problem, message: `calc stays: ${problem.message}` }];
  });
}

/** Messages have source text between backticks. */
function withCode(text: string): (Node | string)[] {
  return text.split("`").map((part, index) => (index % 2 === 1 ? element("code", "", part) : part));
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const made = element("button", "", label);
  made.addEventListener("click", action);
  return made;
}

/** Puts `text` on the clipboard, and lets `pressed` say how that went. */
export function copyText(text: Promise<string> | string, pressed: HTMLButtonElement): void {
  const blob = Promise.resolve(text).then((known) => new Blob([known], { type: "text/plain" }));
  navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]).then(
    () => (pressed.textContent = "Copied"),
    () => (pressed.textContent = "The browser refused"),
  );
}

/** `kind` is the problem's severity, or that it is repaired. With `fix`, a problem that has a repair gets a button. */
export function problemItem(problem: Problem, kind: string, fix?: () => void): HTMLLIElement {
  const place = element("strong", kind, `Line ${String(problem.line)}, ${kind}: `);
  const hint = element("small", "", ...withCode(problem.hint ?? ""));
  const item = element("li", "", element("span", "", place, ...withCode(problem.message), hint));
  if (fix && problem.fix) item.append(button("Fix", fix));
  return item;
}

export function diffView(lines: DiffLine[]): HTMLElement {
  const view = element("div", "diff");
  for (const { kind, number, text } of lines) {
    const line = element(({ same: "span", old: "del", new: "ins" } as const)[kind], "", text);
    line.dataset.mark = { same: String(number), old: "−", new: "+" }[kind];
    view.append(line);
  }
  return view;
}
