import { startEditor } from "./editor.ts";
import { startProject } from "./project.ts";
import type { Choices } from "./protocol.ts";
import { byId } from "./views.ts";

function choices(): Choices {
  const isOn = (id: string): boolean => byId(id, HTMLInputElement).checked;
  return { natural: isOn("natural"), fix: isOn("fix"), dropCalc: isOn("drop-calc") };
}

for (const refresh of [startEditor(choices), startProject(choices)]) {
  byId("options", HTMLFieldSetElement).addEventListener("change", refresh);
}
