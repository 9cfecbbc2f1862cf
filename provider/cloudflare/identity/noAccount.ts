import type { Choice } from "./accounts";
import type { Settings } from "../settings/resolve";
import { waysToSet } from "../settings/sources";
import { safeText } from "../text";

const MAX_ACCOUNTS_SHOWN = 20;
const PERMISSION = "give the token Account Settings Read on the account";

/** Why no account was chosen, which accounts were found, and what settles it. */
export function explainNoAccount(choice: Choice, settings: Settings): string {
  const safe = (text: string): string => safeText(text, settings.credential.secret);
  const { account } = settings;
  const [cause, fix] = diagnose(
    choice,
    account && `"${safe(account.value)}" from ${account.source}`,
  );

  const relevant = choice.matches.length > 0 ? choice.matches : choice.accounts;
  const lines = relevant
    .slice(0, MAX_ACCOUNTS_SHOWN)
    .map(({ id, name }) => `  ${id ?? "(no usable id)"}  ${safe(name ?? "(no name)")}`);
  if (relevant.length > lines.length) lines.push(`  and ${relevant.length - lines.length} more`);
  const heading = `No Cloudflare account was chosen: ${cause}.`;
  return [lines.length > 0 ? `${heading} Found:` : heading, ...lines, fix].join("\n");
}

function diagnose({ accounts, matches }: Choice, named: string | undefined): [string, string] {
  if (matches.length === 1) {
    return ["Cloudflare gave no usable id for the account", `To get the id, ${PERMISSION}.`];
  }
  if (matches.length > 1) {
    const hint = matches.some(({ id }) => id === null) ? ` For a missing id, ${PERMISSION}.` : "";
    return named
      ? [`${matches.length} accounts match ${named}`, `Give the account's id instead.${hint}`]
      : [
          `there are ${matches.length} and none is named`,
          `Set ${waysToSet("account")} to the id or name of one.${hint}`,
        ];
  }
  return [
    named
      ? `none that the user has joined matches ${named}`
      : "none that the user has joined was found",
    accounts.length > 0
      ? `Name one of these. If yours is missing, accept its invitation or ${PERMISSION}.`
      : `Accept any pending invitation, and ${PERMISSION}.`,
  ];
}
