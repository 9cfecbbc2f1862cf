// Tells what the program's author wrote down from what the environment of one run supplied.

import {
  OTHER_TOOLS_ACCOUNT,
  SOURCES,
  cleanPasted,
  type TextSetting,
} from "../cloudflare/settings/sources";
import type { Provenance } from "../shared/messages";
import type { ReadSettings } from "../shared/messages";
import type { ChosenAccount } from "./verdict";

/** The chosen account, with what the arguments and the stack config show to be meant. */
export function describeChoice(
  id: string,
  { args, config }: Pick<ReadSettings, "args" | "config">,
  { unreached, isOnlyAccount }: Pick<Provenance, "unreached" | "isOnlyAccount">,
): ChosenAccount {
  const isWritten = (name: TextSetting): boolean =>
    args[name] !== undefined && variableHolding(name, args[name]) === undefined;
  const credentials = (["apiToken", "apiKey"] as const).filter((name) => args[name] !== undefined);
  const hasOwnCredential = credentials.length > 0 && credentials.every(isWritten);
  const names = [config[SOURCES.account.config], config[OTHER_TOOLS_ACCOUNT.config]];
  if (isWritten("account")) names.push(args.account);
  return {
    id,
    isOwn: isWritten("account") || (hasOwnCredential && isOnlyAccount),
    isNamedById: names.some((name) => comparable("account", name) === id),
    unreached,
  };
}

/** A variable that has this argument's value, and so may be where the program took it from. */
export function variableHolding(name: TextSetting, argument: unknown): string | undefined {
  const value = comparable(name, argument);
  return Object.keys(process.env).find(
    (variable) => value !== "" && comparable(name, process.env[variable]) === value,
  );
}

function comparable(name: TextSetting, value: unknown): string {
  return typeof value === "string" ? cleanPasted(name, value).toLowerCase() : "";
}
