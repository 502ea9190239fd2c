/** What the page and its worker say to one another. The results mirror web/src/review.rs. */

export interface Choices {
  fix: boolean;
  calc: "keep" | "exact" | "natural";
}

export interface Problem {
  from: number;
  to: number;
  line: number;
  severity: "error" | "warning" | "note";
  code: string;
  message: string;
  hint: string | null;
  fix: { from: number; to: number; insert: string } | null;
}

export interface DiffLine {
  kind: "same" | "old" | "new";
  number: number;
  text: string;
}

export interface Reviewed {
  name: string;
  error: string | null;
  found: Problem[];
  left: Problem[];
  diff: DiffLine[];
  isChanged: boolean;
}

export interface Calls {
  inspect(text: string, choices: Choices): { output: string; file: Reviewed };
  hover(text: string, position: number): { from: number; to: number; text: string } | null;
  open(files: File[]): Promise<void>;
  review(choices: Choices): Reviewed[];
  fix(name: string, problem: number): void;
  text(name: string): string;
  download(): Blob;
}

export interface Request {
  id: number;
  name: keyof Calls;
  args: unknown[];
}

export type Reply = { id: number; result: unknown } | { id: number; error: string };
