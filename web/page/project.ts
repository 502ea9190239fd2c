/** A zip or some loose files: what is found in each, and the download. */

import { call } from "./library.ts";
import type { Choices, Reviewed } from "./protocol.ts";
import { byId, counted, diffView, element, problemItem, reason, worthSaying } from "./views.ts";

/** Milliseconds that the browser gets to begin a download. */
const DOWNLOAD_TIME = 60_000;

function counts(files: Reviewed[]): string {
  const problems = files.flatMap((file) => file.problems);
  const of = (severity: string): string => counted(problems.filter((problem) => problem.severity === severity).length, severity);
  const changed = files.flatMap((file) => file.diff).filter((line) => line.kind === "old");
  return `${of("error")}, ${of("warning")}, ${counted(changed.length, "line")} changed`;
}

function fileView(file: Reviewed): HTMLElement {
  const summary = element("summary", "", element("strong", "", file.name), element("span", "quiet", file.error ?? counts([file])));
  const problems = worthSaying(file.problems);
  const view = element("details", "", summary, element("ul", "problems", ...problems.map(problemItem)));
  if (file.isChanged) view.append(diffView(file.diff));
  else if (problems.length === 0) view.append(element("p", "empty", file.error ?? "Nothing to change."));
  return view;
}

/** Sets up the upload, and returns a function that reads its files again. */
export function startProject(choices: () => Choices): () => void {
  const [input, drop] = [byId("files", HTMLInputElement), byId("drop", HTMLLabelElement)];
  const [summary, refusal] = [byId("summary", HTMLParagraphElement), byId("refusal", HTMLParagraphElement)];
  const [list, download] = [byId("file-list", HTMLDivElement), byId("download", HTMLButtonElement)];
  let zipName: string | undefined;

  function refuse(error: unknown): void {
    [summary.textContent, refusal.textContent, refusal.hidden, download.hidden] = ["", reason(error), false, true];
    list.replaceChildren();
  }

  async function review(): Promise<void> {
    download.hidden = true;
    const files = await call("review", choices());
    if (files.length === 0) throw new Error("There is no .tex file among these.");
    summary.textContent = `${counted(files.length, "LaTeX file")}: ${counts(files)}.`;
    list.replaceChildren(...files.map(fileView));
    [refusal.hidden, download.hidden] = [true, false];
  }

  async function open(files: File[]): Promise<void> {
    if (!files[0]) return;
    [zipName, summary.textContent, refusal.hidden] = [undefined, "Reading…", true];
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
