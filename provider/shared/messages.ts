// What the program sends to the provider host, and what comes back. Both sides use these types.

import type { Unchecked } from "../cloudflare/settings/sources";

/** All that a read needs from the program. It travels as the secret input `settings`. */
export interface ReadSettings {
  args: Unchecked;
  /** An explicit provider is given no stack config, so it travels here. */
  config: Unchecked;
  /** The program's variables that name an account. No provider sees those that dotenv sets. */
  accountVariables: Record<string, string>;
  /** Those of them that an inline program may only have from its caller, and `envVars` may replace. */
  maybeInherited: string[];
  /** The names of the program's credential variables. Their values never travel. */
  programVariables: string[];
  /** The accounts in which the stack's state expects this `CloudflareUser`. */
  expectedAccounts: string[];
}
