/** Calls the worker. */

import type { Calls, Reply, Request } from "./protocol.ts";

const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
const waiting = new Map<number, (reply: Reply) => void>();
let lastId = 0;

worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
  waiting.get(data.id)?.(data);
  waiting.delete(data.id);
});

export async function call<Name extends keyof Calls>(
  name: Name,
  ...args: Parameters<Calls[Name]>
): Promise<Awaited<ReturnType<Calls[Name]>>> {
  const request: Request = { id: ++lastId, name, args };
  const reply = await new Promise<Reply>((resolve) => {
    waiting.set(request.id, resolve);
    worker.postMessage(request);
  });
  if ("error" in reply) throw new Error(reply.error);
  return reply.result as Awaited<ReturnType<Calls[Name]>>;
}
