// A refresh drops each resource that Cloudflare hides from the credential. So it fails where the
// credential is known not to be in the stack's account.
//
// It runs no program, and each resource is given only its own old outputs. A refused run stores those
// too, so the account that a run chose does not show where the stack is. Two things do: the accounts
// that the state had before that run, and a pin, which is stored only for an accepted account.

import { z } from "zod";
import { CloudflareUserError } from "../cloudflare/errors";
import { isNotAmong } from "../cloudflare/identity/accounts";
import type { Reading } from "../cloudflare/identity/read";
import { describeCredential, type Credential } from "../cloudflare/settings/credential";
import type { Unchecked } from "../cloudflare/settings/sources";
import { describeAccounts, lines } from "../cloudflare/text";
import type { ReadResult } from "../shared/protocol";

const WHY_IT_FAILS =
  "A refresh with it could drop resources from the state. If the stack's settings have changed since the last up, add --run-program.";

// Formats 1 to 3 have no `stackAccounts`. They have an empty list for roles or permissions that
// Cloudflare left out.
const oldOutputs = z.object({
  accountId: z.string().optional().catch(undefined),
  provenance: z
    .object({ stackAccounts: z.array(z.string()) })
    .optional()
    .catch(undefined),
});

/** What a `CloudflareUser`'s old outputs say of its account. */
export interface StoredAccounts {
  /** Where the state had the stack before the last run. The credential must reach one of them. */
  known: string[];
  /** What the last run chose. It counts only if none is known, and a pin has it too. */
  chosen: string | undefined;
}

// Pulumi starts a host for each operation, and refreshes users and pins in any order. So whichever
// of the two comes second fails.
const pinned = new Set<unknown>();
const failuresIfPinned = new Map<unknown, Error>();

/** The accounts in the outputs that a refresh is given. */
export function storedAccounts(props: Unchecked): StoredAccounts {
  const { accountId, provenance } = oldOutputs.parse(props);
  return { known: provenance?.stackAccounts ?? [], chosen: accountId };
}

/** The outputs after a refresh, which chooses no account. An older format must show no change. */
export function refreshed(props: Unchecked, result: ReadResult): Unchecked {
  const isOlderFormat = !oldOutputs.parse(props).provenance;
  const organizations = result.organizations?.map((entry) =>
    isOlderFormat
      ? { ...entry, roles: entry.roles ?? [], permissions: entry.permissions ?? [] }
      : entry,
  );
  const kept = ["accountId", "accountIdError", "provenance"];
  const fresh = Object.entries({ ...result, organizations }).filter(
    ([key]) => key in props && !kept.includes(key),
  );
  return { ...props, ...Object.fromEntries(fresh) };
}

/** Throws if the refresh of a `CloudflareUser` has found its credential outside the stack's account. */
export function assertReaches(
  { known, chosen }: StoredAccounts,
  { reach = [], isWrongToken, user }: Reading,
  credential: Credential,
): void {
  const accounts = known.length > 0 || !chosen ? known : [chosen];
  // Cloudflare lists no account in a fault too, so an empty list shows nothing.
  if (accounts.length === 0 || reach.length === 0) return;
  if (!accounts.every((id) => isNotAmong(reach, id))) return;
  const cause =
    (isWrongToken && user.accountIdError) ||
    `This stack is in Cloudflare ${describeAccounts(accounts)}, and the ${describeCredential(credential)} is not. Use a credential of the stack's account.`;
  const failure = new CloudflareUserError("auth", lines(cause, WHY_IT_FAILS));
  if (known.length > 0 || pinned.has(chosen)) throw failure;
  failuresIfPinned.set(chosen, failure);
}

/** Notes the account of a pin that is refreshed, and gives the failure that has waited for it. */
export function confirmByPin(accountId: unknown): Error | undefined {
  pinned.add(accountId);
  return failuresIfPinned.get(accountId);
}
