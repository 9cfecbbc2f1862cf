import { ASK_FOR_ACCESS, howToSet, referenceFix, secondAccountFix } from "../settings/advice";
import type { Settings } from "../settings/resolve";
import { describeSource } from "../settings/sources";
import { isMasked, lines, safeText } from "../text";
import type { CredentialOwner } from "../types";
import { accountLines, type Choice } from "./accounts";

const PERMISSION = "give the token Account Settings Read on the account";

/** What a user does to reach an account that is right. */
export const JOIN = `accept any pending invitation and ${PERMISSION}.`;

/** Why no account was chosen. */
export interface NoAccount {
  /** The cause, with the accounts that were found. */
  cause: string;
  /** What settles it, for all that a read knows. A stack's state can show a better fix. */
  fix: string;
}

/** The reason for a choice that has found no account. */
export function whyNoAccount(
  choice: Choice,
  owner: CredentialOwner,
  settings: Settings,
): NoAccount {
  const { accounts, matches } = choice;
  const [cause, fix] = diagnose(choice, owner, settings);
  const list = accountLines(matches.length > 0 ? matches : accounts, settings.credential.value);
  return {
    cause: lines(`No Cloudflare account was chosen: ${cause}.${list ? " Found:" : ""}`, list),
    fix: referenceFix(settings.account) ?? fix,
  };
}

function diagnose(
  { accounts, matches, shortfall }: Choice,
  owner: CredentialOwner,
  { account, credential, context }: Settings,
): [cause: string, fix: string] {
  const named =
    account &&
    `"${safeText(account.value, credential.value)}" from ${describeSource(account.source)}`;
  const listed = matches.length > 0 ? matches : accounts;
  const forId = listed.some(({ id }) => id === null) ? ` For a missing id, ${PERMISSION}.` : "";
  const giveId = `Give the account's id instead.${forId}`;
  const toJoin = `To reach an account, ${JOIN} ${ASK_FOR_ACCESS}`;

  const isMask = named && isMasked(account.value);
  if (shortfall && !isMask && matches.length <= (named ? 0 : 1)) {
    const none = named ? `none matches ${named}` : "none is named";
    return [
      `${none}, and Cloudflare listed only ${shortfall} that it says there are`,
      "Try again later, or use a token that is limited to the accounts you deploy to.",
    ];
  }
  if (matches.length === 1) {
    const fix = `To get the id, ${PERMISSION}.`;
    return [`Cloudflare gave no usable id for ${named ?? "the account"}`, fix];
  }
  if (matches.length > 1) {
    if (named) return [`${matches.length} accounts match ${named}`, giveId];
    const fix = howToSet("account", "the id of one", context) + forId;
    return [`there are ${matches.length} and none is named`, fix];
  }
  if (isMask) return [`${named} is a masked name, which matches none`, giveId];
  if (!named) return ["none that the user has joined was found", toJoin];
  if (owner === "account") {
    const fix = "Use a token of that account, or correct the setting.";
    return [
      `the token belongs to another account than ${named}`,
      lines(fix, secondAccountFix(account, credential)),
    ];
  }
  const fix = `Correct the setting, or use a credential of that account. If both are right, ${JOIN} ${ASK_FOR_ACCESS}`;
  return [`none that the user has joined matches ${named}`, accounts.length > 0 ? fix : toJoin];
}
