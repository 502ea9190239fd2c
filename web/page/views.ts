/** Results as elements. Text only ever becomes text nodes. */

import type { DiffLine, Problem } from "./protocol.ts";

/** The notes that only say that something is rewritten, which the diff shows. */
const SHOWN_BY_DIFF = new Set(["folded", "lowered", "calc-dropped"]);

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

export function isWorthSaying(problem: Problem): boolean {
  return !SHOWN_BY_DIFF.has(problem.code);
}

/** Messages have source text between backticks. */
function withCode(text: string): (Node | string)[] {
  return text.split("`").map((part, index) => (index % 2 === 1 ? element("code", "", part) : part));
}

export function problemItem(problem: Problem): HTMLLIElement {
  const place = element("strong", problem.severity, `Line ${String(problem.line)}, ${problem.severity}: `);
  const hint = element("small", "", ...withCode(problem.hint ?? ""));
  return element("li", "", element("span", "", place, ...withCode(problem.message), hint));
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
