import type { FenceInfo } from "./fenceInfo.ts";

const SHELL = /^(sh|bash|zsh|fish|shell|shell-?session|console|terminal|powershell|ps1|cmd|bat)$/;
/** `$ `, `ann@host:~$ `, `(env) $ `, `% ` or `PS C:\> `. */
const PROMPT = /^\s*(?:(?:\(\S+\) )?(?:\[[^\]]*\]|[\w.-]+@\S*|~\S*)? ?[$%❯]|PS[^>]*>|[A-Z]:\\[^>]*>) /;
const PYTHON_PROMPT = /^(>>>|\.\.\.)( |$)/;

/** What should be pasted, if that is not simply the code: it has no removed lines, and no prompts or output. */
export function textToCopy(code: string, { language, classes, lines: marks }: FenceInfo): string | undefined {
  const all = code.replace(/\n+$/, "").split("\n");
  const isRemoved = (number: number): boolean =>
    marks.some(([kind, first, last]) => kind === "del" && first <= number && number <= last);
  let lines = all.filter((_, index) => !isRemoved(index + 1));
  const first = lines.find((line) => !/^\s*(#|$)/.test(line)) ?? "";
  if ((SHELL.test(language) || classes.includes("terminal")) && PROMPT.test(first)) lines = commandsIn(lines);
  else if (language.startsWith("py") && first.startsWith(">>> "))
    lines = lines.flatMap((line) => (PYTHON_PROMPT.test(line) ? line.slice(4) : []));
  else if (lines.length === all.length) return undefined;
  return lines.join("\n");
}

/** The lines of a session that were typed. A command goes on after a `\`, and through a here-document. */
function commandsIn(lines: string[]): string[] {
  let goesOn = false;
  let until: string | undefined;
  return lines.flatMap((line) => {
    if (!goesOn && !until && !PROMPT.test(line)) return [];
    const typed = line.replace(goesOn || until ? /^> / : PROMPT, "");
    until = until
      ? typed.trim() === until
        ? undefined
        : until
      : /(?<!<)<<-?\s*["']?([A-Za-z_]\w*)/.exec(typed)?.[1];
    goesOn = /(\\|&&|\|)$/.test(typed);
    return typed;
  });
}
