import { parseArgs } from "node:util";
import { type CloudflareUserError, configError } from "../provider/cloudflare/errors";
import { safeText } from "../provider/cloudflare/text";

/** What `--help` prints. */
export const HELP = `Usage:
  cloudflare-user [--account ID_OR_NAME] [--json] [--show-secrets]
      Shows who the credential belongs to, when it expires, and the accounts.

  cloudflare-user check [--config FILE] [--own-policy NAME]... [--expires-within DAYS]
                        [--account ID_OR_NAME] [--json]
      Runs the policies that check the identity.

Options:
  --account ID_OR_NAME   The account to choose, over CLOUDFLARE_ACCOUNT_ID
  --config FILE          Levels and options, as for pulumi's --policy-pack-config
  --expires-within DAYS  Also fail where the token expires within so many days
  --json                 Print JSON
  --own-policy NAME      Allow and skip the config's entry for a policy of your own pack
  --show-secrets         Also print personal fields (never the credential)
  -h, --help             Print this
  --version              Print the version

The credential comes from CLOUDFLARE_API_TOKEN, or from CLOUDFLARE_API_KEY with CLOUDFLARE_EMAIL.
Exit status: 0 fine, 1 the check failed, 2 could not check.`;

const OPTIONS = {
  account: { type: "string" },
  config: { type: "string" },
  "expires-within": { type: "string" },
  json: { type: "boolean" },
  "own-policy": { type: "string", multiple: true },
  "show-secrets": { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

const GRAMMAR = { options: OPTIONS, allowPositionals: true, tokens: true } as const;
type Parsed = ReturnType<typeof parseArgs<typeof GRAMMAR>>;

/** What the command was asked to do. */
export type CommandLine = Parsed["values"] & { check: boolean; days: number | undefined };

/** The command line, checked. */
export function parseCommandLine(args: string[]): CommandLine {
  const { values, positionals, tokens } = parse(args);
  const check = positionals[0] === "check";
  if (positionals[0] === "help") return { help: true, check, days: undefined };
  // The stray word is not quoted: it may be a token.
  if (positionals.length > Number(check))
    throw misuse("The only command is check, and a file goes after --config.");
  // A flag that lacks its check, or that is repeated, would let a run pass with less checked than asked.
  const ofCheck = (["config", "expires-within", "own-policy"] as const).find(
    (name) => name in values,
  );
  if (!check && ofCheck) throw misuse(`--${ofCheck} works only with check.`);
  if (check && values["show-secrets"])
    throw misuse("check prints no personal field, and takes no --show-secrets.");
  const given = tokens.flatMap((token) => (token.kind === "option" ? token.name : []));
  const repeated = given.find(
    (name, index) => name !== "own-policy" && given.indexOf(name) !== index,
  );
  if (repeated) throw misuse(`--${repeated} is given twice.`);
  return { ...values, check, days: readDays(values["expires-within"]) };
}

function readDays(given: string | undefined): number | undefined {
  if (given === undefined) return undefined;
  if (/^\d+$/.test(given) && Number(given) > 0) return Number(given);
  throw misuse("--expires-within takes a whole number of days, 1 or more.");
}

function parse(args: string[]): Parsed {
  try {
    return parseArgs({ ...GRAMMAR, args });
  } catch (error) {
    const [firstSentence = ""] = error instanceof Error ? error.message.split(/\.\s/) : [];
    throw misuse(`${safeText(firstSentence)}.`);
  }
}

function misuse(fault: string): CloudflareUserError {
  return configError(fault, "See cloudflare-user --help.");
}
