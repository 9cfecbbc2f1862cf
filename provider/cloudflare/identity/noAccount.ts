import { howToSet, referenceFix } from "../settings/advice";
import {
  ASK_FOR_ACCESS,
  correctionForRead,
  likelyFix,
  stepsToCorrect,
} from "../settings/correction";
import { describeCredential } from "../settings/credential";
import type { Settings } from "../settings/resolve";
import { describeSource } from "../settings/sources";
import { describeAccounts, isMasked, lines, safeText } from "../text";
import type { CredentialOwner } from "../types";
import { accountLines, namesOf, type Choice } from "./accounts";

const PERMISSION = "give the token Account Settings Read on the account";
const JOIN = `accept any pending invitation and ${PERMISSION}.`;

/** Why no account was chosen, which accounts were found, and what settles it. */
export function explainNoAccount(
  choice: Choice,
  owner: CredentialOwner,
  settings: Settings,
): string {
  const { accounts, matches } = choice;
  const [cause, fix] = diagnose(choice, owner, settings);
  const list = accountLines(matches.length > 0 ? matches : accounts, settings.credential.value);
  return lines(
    `No Cloudflare account was chosen: ${cause}.${list ? " Found:" : ""}`,
    list,
    referenceFix(settings.account) ??
      (settings.context.expectedAccounts.length > 0
        ? fixForStack(choice, owner, settings, fix)
        : fix),
  );
}

// A stack that expects an account is led back to it. Any other choice would only be refused next.
function fixForStack(
  choice: Choice,
  owner: CredentialOwner,
  settings: Settings,
  generalFix: string,
): string {
  const { accounts, organizations, matches, shortfall } = choice;
  const reached = accounts.map(({ id }) => id);
  const correction = correctionForRead(settings, reached);
  const names = namesOf([...organizations, ...accounts], settings.credential.value);
  const place = `This stack is in Cloudflare ${describeAccounts(settings.context.expectedAccounts, names)}, and the credential is the ${describeCredential(settings.credential)}.`;
  const steps = stepsToCorrect(correction);

  if (correction.credential && matches.length === 1) {
    // The one match lacks its id, and so may be the stack's account.
    return lines(place, `${generalFix} If it is not the stack's account, ${steps}`);
  }
  // The stack's account may be among those that Cloudflare left out.
  if (correction.credential && shortfall && matches.length === 0) return lines(place, generalFix);
  if (!correction.credential && !correction.setting) return lines(place, `To name one, ${steps}`);
  return lines(
    place,
    likelyFix(correction),
    owner === "user" && correction.credential && `If the credential is right, ${JOIN}`,
    correction.setting &&
      "If you mean another account, check its name or id, and use a credential that reaches it.",
  );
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

  if (matches.length === 1) {
    const fix = `To get the id, ${PERMISSION}.`;
    return [`Cloudflare gave no usable id for ${named ?? "the account"}`, fix];
  }
  if (matches.length > 1) {
    if (named) return [`${matches.length} accounts match ${named}`, giveId];
    const fix = howToSet("account", "the id of one", context) + forId;
    return [`there are ${matches.length} and none is named`, fix];
  }
  if (named && isMasked(account.value))
    return [`${named} is a masked name, which matches none`, giveId];
  if (shortfall) {
    const none = named ? `none matches ${named}` : "none was found";
    const cause = `${none}, but Cloudflare listed only ${shortfall.listed} of the ${shortfall.total} accounts that it says there are`;
    return [
      cause,
      "Try again later, or use a token that is limited to the accounts you deploy to.",
    ];
  }
  if (!named) return ["none that the user has joined was found", toJoin];
  if (owner === "account") {
    const fix = "Use a token of that account, or correct the setting.";
    return [`the token belongs to another account than ${named}`, fix];
  }
  const fix = `Correct the setting, or use a credential of that account. If both are right, ${JOIN} ${ASK_FOR_ACCESS}`;
  return [`none that the user has joined matches ${named}`, accounts.length > 0 ? fix : toJoin];
}
