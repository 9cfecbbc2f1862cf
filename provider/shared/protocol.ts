// What the program sends to the provider host, and what comes back. Both sides use these types.

import type { Source, Unchecked } from "../cloudflare/settings/sources";
import type { GetCloudflareUserResult } from "../cloudflare/types";

/** All that a read needs from the program. It travels as the secret input `settings`. */
export interface ReadSettings {
  args: Unchecked;
  /** An explicit provider is given no stack config, so it travels here. */
  config: Unchecked;
  /** The program's variables that name an account. No provider sees those that dotenv sets. */
  accountVariables: Record<string, string>;
  /** Those of them that may be only an inline script's own. The stack's `envVars` then take precedence. */
  maybeInherited: string[];
  /** The names of the program's credential variables. Their values never travel. */
  programVariables: string[];
  /** The accounts in which the stack's state expects this `CloudflareUser`. */
  expectedAccounts: string[];
  /** The stack's other accounts, so that a refusal can name them too. */
  otherAccounts: string[];
  /** Whether the state has a pin for this `CloudflareUser`. */
  isPinned: boolean;
}

/** What a read gives back. Pulumi drops an output named `id`, so that one is `userId`. */
export interface ReadResult extends Omit<GetCloudflareUserResult, "id"> {
  userId: string;
  /** Null after a failed read, and under mocks. */
  provenance: Provenance | null;
}

/** Where a read's credential and account came from. It is stored as a secret. */
export interface Provenance {
  /** The credential's kind and setting, as words for a message. */
  credential: string;
  /** The credential's hash, made where the request is made. */
  fingerprint: string;
  /** Which `CLOUDFLARE_` variables a provider finds set, and whether each holds that credential. */
  providerVariables: Partial<Record<"apiToken" | "apiKey" | "email", { isRead: boolean }>>;
  /** The setting that named the account, if one did. */
  accountSource: Source | null;
  /** That setting's value, if it is an id. */
  namedId: string | null;
  /** The stack's accounts that the credential is known not to reach. */
  unreached: string[];
  /** Where the state had this `CloudflareUser` before the run, if that is sure. A refresh goes by it. */
  stackAccounts: string[];
  /** Whether the credential has no other account than the chosen one. */
  isOnlyAccount: boolean;
  /** `accountIdError` without its advice. */
  whyNoAccount: string | null;
  /** Whether Cloudflare left `betas` out. The stored output is an empty list all the same. */
  lacksBetas: boolean;
  /** The masked names of the chosen account and the stack's, by id, for messages. */
  names: Record<string, string>;
}

/** The inputs of a pin. */
export interface PinInputs {
  /** This one is stored, and comes back as the pin's output. */
  pinnedAccountId: string | null;
  /** Unless this is true, an old pin keeps its account. It is not if the state or the user is unread. */
  mayChange: boolean;
}

/** The inputs of the resource that fails a run. */
export interface RefusalInputs {
  reason: string;
}
