/** A zip or some loose files: what is found in each, and the download. */

import { call } from "./library.ts";
import type { Choices, Problem, Reviewed } from "./protocol.ts";
import { button, byId, copyText, counted, diffView, element, problemItem, reason, worthSaying } from "./views.ts";

/** Milliseconds that the browser gets to begin a download. */
const DOWNLOAD_TIME = 60_000;

/** The mistakes that `file` came with, and no longer has. A repair may move those after it to other lines. */
function repairedIn(file: Reviewed): Problem[] {
  const unmatched = file.left.map((problem) => problem.message);
  return file.found.filter((problem) => {
    const at = unmatched.indexOf(problem.message);
    if (at >= 0) unmatched.splice(at, 1);
    return at < 0 && problem.severity !== "note";
  });
}

function countLeft(files: Reviewed[], severity: Problem["severity"]): number {
  return files.flatMap((file) => file.left).filter((problem) => problem.severity === severity).length;
}

function counts(files: Reviewed[]): string {
  const [repaired, changed] = [files.flatMap(repairedIn), files.flatMap((file) => file.diff).filter((line) => line.kind === "old")];
  const left = `${counted(countLeft(files, "error"), "error")} and ${counted(countLeft(files, "warning"), "warning")} left`;
  return `${counted(repaired.length, "mistake")} repaired, ${left}, ${counted(changed.length, "line")} changed`;
}

/** The lower, the sooner the user should look at `file`. */
function rank(file: Reviewed): number {
  const has = (severity: Problem["severity"]): boolean => countLeft([file], severity) > 0;
  return [has("error") || file.error !== null, has("warning"), repairedIn(file).length > 0, file.isChanged, true].indexOf(true);
}

/** `fix` is given the number of a problem that is left. */
function fileView(file: Reviewed, fix: (problem: number) => void): HTMLElement {
  const summary = element("summary", "", element("strong", "", file.name), element("span", "quiet", file.error ?? counts([file])));
  const left = worthSaying(file.left).map((problem) => problemItem(problem, problem.severity, () => { fix(file.left.indexOf(problem)); }));
  const items = [...left, ...repairedIn(file).map((problem) => problemItem(problem, "repaired"))];
  const view = element("details", "", summary, element("ul", "problems", ...items));
  view.open = [...file.found, ...file.left].some((problem) => problem.severity !== "note");
  if (file.isChanged) {
    const copy = button("Copy the new text", () => { copyText(call("text", file.name), copy); });
    view.append(diffView(file.diff), element("p", "actions", copy));
  } else if (items.length === 0) view.append(element("p", "empty", file.error ?? "Nothing to change."));
  return view;
}

/** Sets up the upload, and returns a function that reads its files again. */
export function startProject(choices: () => Choices): () => void {
  const [input, drop] = [byId("files", HTMLInputElement), byId("drop", HTMLLabelElement)];
  const [summary, refusal] = [byId("summary", HTMLParagraphElement), byId("refusal", HTMLParagraphElement)];
  const [list, download] = [byId("file-list", HTMLDivElement), byId("download", HTMLButtonElement)];
  const wayBack = byId("way-back", HTMLParagraphElement);
  let zipName: string | undefined;

  function refuse(error: unknown): void {
    [summary.textContent, refusal.textContent, refusal.hidden, download.hidden] = ["", reason(error), false, true];
    wayBack.hidden = true;
    list.replaceChildren();
  }

  async function review(): Promise<void> {
    download.hidden = true;
    const files = await call("review", choices());
    if (files.length === 0) throw new Error("There is no .tex file among these.");
    summary.textContent = `${counted(files.length, "LaTeX file")}: ${counts(files)}.`;
    const view = (file: Reviewed): HTMLElement => fileView(file, (problem) => {
      // The numbers of the problems hold only until the next review.
      list.inert = true;
      call("fix", file.name, problem).then(review).catch(refuse);
    });
    list.replaceChildren(...files.sort((a, b) => rank(a) - rank(b)).map(view));
    [list.inert, refusal.hidden, download.hidden, wayBack.hidden] = [false, true, false, !files.some((file) => file.isChanged)];
  }

  async function open(files: File[]): Promise<void> {
    if (!files[0]) return;
    [zipName, summary.textContent, refusal.hidden] = [undefined, "Reading…", true];
    byId("options", HTMLFieldSetElement).scrollIntoView();
    await call("open", files);
    zipName = files[0].name.toLowerCase().endsWith(".zip") ? files[0].name : "project.zip";
    await review();
  }

  async function save(): Promise<void> {
    const link = element("a", "");
    [link.href, link.download] = [URL.createObjectURL(await call("download")), zipName ?? ""];
    link.click();
    setTimeout(() => { URL.revokeObjectURL(link.href); }, DOWNLOAD_TIME);
  }

  input.addEventListener("change", () => {
    open([...(input.files ?? [])]).catch(refuse);
    input.value = "";
  });
  // A file that is dropped beside the mark must not make the browser leave the page.
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  for (const name of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(name, (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      drop.classList.toggle("over", name === "dragover");
      if (name === "drop") open([...(event.dataTransfer?.files ?? [])]).catch(refuse);
    }, { capture: true });
  }
  download.addEventListener("click", () => void save().catch(refuse));
  return () => {
    if (zipName !== undefined) review().catch(refuse);
  };
}
