// Tells what the program's author wrote down from what the environment of one run supplied.

import { cleanPasted, OTHER_TOOLS_ACCOUNT, SOURCES } from "../../cloudflare/settings/sources";
import { safeText } from "../../cloudflare/text";
import type { Provenance, ReadSettings } from "../../shared/protocol";
import type { ChosenAccount } from "./verdict";

type Argument = "account" | "apiToken" | "apiKey";

/** The chosen account, with what the arguments and the stack config show to be meant. */
export function describeChoice(
  id: string,
  { args, config }: ReadSettings,
  { credential, accountSource, unreached, isOnlyAccount }: Provenance,
): ChosenAccount {
  const isGiven = (name: Argument): boolean => args[name] !== undefined;
  // A program may have taken an argument from any variable that has the same value.
  const variableOf = (name: Argument): string | undefined =>
    Object.keys(process.env).find(
      (key) => isGiven(name) && comparable(name, process.env[key]) === comparable(name, args[name]),
    );

  const credentials = (["apiToken", "apiKey"] as const).filter(isGiven);
  const hasOwnCredential = credentials.length > 0 && !credentials.some(variableOf);
  const variable = variableOf("account");
  const ownAccount = variable ? undefined : args.account;
  const names = [ownAccount, config[SOURCES.account.config], config[OTHER_TOOLS_ACCOUNT.config]];
  return {
    id,
    isOwn: ownAccount !== undefined || (hasOwnCredential && isOnlyAccount),
    isNamedById: names.some((name) => comparable("account", name) === id),
    unreached,
    credential,
    accountSource: variable
      ? `the account argument, whose value is that of the variable ${safeText(variable)}`
      : accountSource,
  };
}

function comparable(name: Argument, value: unknown): string {
  return typeof value === "string" ? cleanPasted(name, value).toLowerCase() : "";
}
