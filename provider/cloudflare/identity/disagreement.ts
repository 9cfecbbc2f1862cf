import type { Settings } from "../settings/resolve";
import { cleanPasted, variablesOf } from "../settings/sources";
import { isId, safeText } from "../text";
import { chooseAmong, type Choice } from "./accounts";

/**
 * Warns where a variable chose the account and another names a different one. Each tool obeys its
 * own variable, so one stack can end up in both accounts.
 */
export function warnOfDisagreement({ accountId, accounts }: Choice, settings: Settings): void {
  const { account: named, credential, context } = settings;
  const chosen = accounts.find(({ id }) => id !== null && id === accountId);
  if (!chosen || named?.source.kind !== "variable") return;

  for (const variable of variablesOf("account")) {
    const value = cleanPasted("account", context.env[variable] ?? "");
    // An account's token need not learn its account's name, and any name could then be right.
    const mayBeSame = chosen.name === null && !isId(value);
    if (!value || mayBeSame || chooseAmong([chosen], [], value).accountId !== null) continue;
    context.warn(
      `${named.source.name} chose Cloudflare account ${accountId ?? ""}, but ${variable} names "${safeText(value, credential.value)}". Other tools, such as SST and wrangler, may deploy to either. Make the two agree, or unset one.`,
    );
  }
}
