// The settings that only the program's process knows.

import * as pulumi from "@pulumi/pulumi";
import { assertKnown, configError } from "../cloudflare/errors";
import {
  CREDENTIAL_SETTINGS,
  OTHER_TOOLS_ACCOUNT,
  SOURCES,
  variablesOf,
  type Unchecked,
} from "../cloudflare/settings/sources";
import type { ReadSettings } from "../shared/protocol";
import { isInline } from "./engine/environment";
import { expectedAccounts } from "./guard/accountCheck/verdict";
import type { AccountsAndPins } from "./state/accounts";

const NAMESPACE = "cloudflare-user";
const CONFIG_KEYS: string[] = [
  ...Object.values(SOURCES).map(({ config }) => config),
  OTHER_TOOLS_ACCOUNT.config,
];
const ONLY_ARGUMENTS = ["lockAccounts", "timeoutSeconds", "maxRetries"];
const CREDENTIAL_VARIABLES = CREDENTIAL_SETTINGS.flatMap(variablesOf);
const ACCOUNT_AT_IMPORT = accountVariables();

/** The keys of the stack's config that this package reads. Outside a Pulumi run, none is set. */
export function stackConfig(): Unchecked {
  const all = pulumi.runtime.allConfig();
  const ours = Object.keys(all).filter((key) => key.startsWith(`${NAMESPACE}:`));
  // A project of that name keeps its own config there.
  if (pulumi.getProject() !== NAMESPACE) assertKeys(ours);
  return Object.fromEntries(CONFIG_KEYS.map((key) => [key, all[key]]));
}

function assertKeys(keys: string[]): void {
  const argument = ONLY_ARGUMENTS.find((name) => keys.includes(`${NAMESPACE}:${name}`));
  if (argument) {
    throw configError(
      `${argument} is an argument of a CloudflareUser, and no stack config key.`,
      `Give it in the program, which can take it from a key of your project's own. Then run: pulumi config rm ${NAMESPACE}:${argument}`,
    );
  }
  assertKnown(keys, CONFIG_KEYS, "stack config key");
}

/** The settings of a read, as one secret. It is unknown while any argument is. */
export function readSettings(
  args: Unchecked,
  state: Promise<AccountsAndPins>,
): pulumi.Output<ReadSettings> {
  const account = accountVariables();
  const known = {
    config: stackConfig(),
    accountVariables: account,
    // Otherwise the variables of an inline program's caller would take precedence over the
    // `envVars` that it gives the stack.
    maybeInherited: Object.keys(account).filter(
      (name) => isInline() && account[name] === ACCOUNT_AT_IMPORT[name],
    ),
    programVariables: CREDENTIAL_VARIABLES.filter((name) => process.env[name]),
  };
  return pulumi
    .secret({ args, accounts: state.then((known) => stackAccounts(known)) })
    .apply((late): ReadSettings => ({ ...known, args: late.args, ...late.accounts }));
}

function stackAccounts(
  state: AccountsAndPins,
): Pick<ReadSettings, "expectedAccounts" | "otherAccounts" | "isPinned"> {
  const expected = expectedAccounts(state);
  const otherAccounts = [...state.inUse.keys()].filter((id) => !expected.includes(id));
  return { expectedAccounts: expected, otherAccounts, isPinned: !!state.pin };
}

function accountVariables(): Record<string, string> {
  const entries = variablesOf("account").map((name) => [name, process.env[name] ?? ""] as const);
  return Object.fromEntries(entries.filter(([, value]) => value));
}
