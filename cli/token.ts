import { refuse } from "../lib/internal.ts";
import { newToken, TOKEN_NAME } from "../plugins/ngrok/commands.ts";
import { parseFlags } from "./flags.ts";

/** `sitebuilder token NAME`. It reads and writes nothing. */
export function token(args: string[]): void {
  const { given, positionals } = parseFlags(args, { reads: ["GROUP…"] });
  const [name = "", extra] = positionals;
  if (!TOKEN_NAME.test(name) || extra)
    refuse(
      "a token needs one name, in letters, digits and dashes",
      "For example: sitebuilder token assistant",
    );
  const groups = [given.reads ?? []].flat().flatMap((list) => String(list).split(/[\s,]+/));
  const reads = groups.map((group) => (group === "true" ? group : JSON.stringify(group)));
  const made = newToken();
  console.log(`The token. It is shown this once, so keep it in a secret store now:

  ${made.token}

Add this line under tokens in access, in config.ts or _site.yaml, and deploy:

  ${/^[a-z]\w*$/i.test(name) ? name : JSON.stringify(name)}: { sha256: "${made.sha256}", reads: ${reads.length > 1 ? `[${reads.join(", ")}]` : (reads[0] ?? true)} }

Send it in the header Authorization, after the word Bearer.`);
}
