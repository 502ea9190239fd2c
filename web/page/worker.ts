/** Runs the library, away from the thread that the user types in. */

import init, { Upload, hover, inspect } from "../generated/texcalc_web.js";
import type { Calls, Reply, Request, Reviewed } from "./protocol.ts";

/** The same limit as for what a zip holds. */
const MOST_BYTES = 500 * 2 ** 20;

const ready = init({ module_or_path: new URL("texcalc_web_bg.wasm", import.meta.url) });
let upload: Upload | undefined;

function opened(): Upload {
  if (!upload) throw new Error("Choose some files first.");
  return upload;
}

async function open(files: File[]): Promise<void> {
  upload?.free();
  upload = undefined;
  const isZip = (file: File): boolean => file.name.toLowerCase().endsWith(".zip");
  if (files.length > 1 && files.some(isZip)) throw new Error("Choose one zip, or loose files, and not both.");
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    throw new Error("This is more than 500 MB, which is the limit of this page.");
  }
  const next = new Upload();
  for (const file of files) {
    const content = new Uint8Array(await file.arrayBuffer());
    if (isZip(file)) next.open(content);
    else next.add(file.name, content);
  }
  upload = next;
}

const calls: Calls = {
  inspect: (text, choices) => JSON.parse(inspect(text, JSON.stringify(choices))) as ReturnType<Calls["inspect"]>,
  hover: (text, position) => JSON.parse(hover(text, position)) as ReturnType<Calls["hover"]>,
  open,
  review: (choices) => JSON.parse(opened().review(JSON.stringify(choices))) as Reviewed[],
  fix: (name, problem) => { opened().fix(name, problem); },
  text: (name) => opened().text(name),
  download: () => new Blob([opened().download() as Uint8Array<ArrayBuffer>], { type: "application/zip" }),
};

async function answer({ id, name, args }: Request): Promise<Reply> {
  try {
    await ready;
    return { id, result: await (calls[name] as (...args: unknown[]) => unknown)(...args) };
  } catch (error) {
    return { id, error: error instanceof Error ? error.message : String(error) };
  }
}

let queue = Promise.resolve();
addEventListener("message", (event: MessageEvent<Request>) => {
  queue = queue.then(async () => {
    postMessage(await answer(event.data));
  });
});
