import { startEditor } from "./editor.ts";
import { startProject } from "./project.ts";
import type { Choices } from "./protocol.ts";
import { byId } from "./views.ts";

function choices(): Choices {
  const isOn = (id: string): boolean => byId(id, HTMLInputElement).checked;
  return { fix: isOn("fix"), calc: (["exact", "natural"] as const).find(isOn) ?? "keep" };
}

for (const refresh of [startEditor(choices), startProject(choices)]) {
  byId("options", HTMLFieldSetElement).addEventListener("change", refresh);
}
