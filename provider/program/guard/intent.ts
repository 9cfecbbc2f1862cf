// Tells what the program's author wrote down from what the environment of one run supplied.

import { cleanPasted, OTHER_TOOLS_ACCOUNT, SOURCES } from "../../cloudflare/settings/sources";
import { asId } from "../../cloudflare/text";
import type { Provenance, ReadSettings } from "../../shared/protocol";
import type { ChosenAccount } from "./verdict";

/** The chosen account, with what the arguments and the stack config show to be meant. */
export function describeChoice(
  id: string,
  { args, config }: ReadSettings,
  provenance: Provenance,
): ChosenAccount {
  const isTheId = (value: unknown): boolean =>
    typeof value === "string" && asId(cleanPasted("account", value)) === id;
  // An id in the argument is not written down if the program may have taken it from a variable.
  const variableWithSameId = Object.keys(process.env).find((name) => isTheId(process.env[name]));
  const configured = [config[SOURCES.account.config], config[OTHER_TOOLS_ACCOUNT.config]];
  const hasCredential = args.apiToken !== undefined || args.apiKey !== undefined;
  return {
    ...provenance,
    id,
    isFromArguments: args.account !== undefined || (hasCredential && provenance.isOnlyAccount),
    isNamedById:
      configured.some(isTheId) || (isTheId(args.account) && variableWithSameId === undefined),
    variableWithSameId,
  };
}
