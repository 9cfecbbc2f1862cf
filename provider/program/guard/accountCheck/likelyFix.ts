// The advice for a run that has missed the account that its stack is in.

import { describeSource, type Source } from "../../../cloudflare/settings/sources";
import type { Provenance } from "../../../shared/protocol";

/** Which of the credential and the account's setting is wrong, and how to put it right. */
export function likelyFix(expected: string[], provenance: Provenance): string | undefined {
  const { credential, accountSource, namedId } = provenance;
  const accounts = neededOf(expected, provenance);
  const isNamedRight = accounts.some((id) => id === namedId);
  const [only] = accounts.length === 1 ? accounts : [];
  const rename = accountSource && !isNamedRight ? howToName(accountSource, only) : undefined;
  if (!blamesCredential(expected, provenance)) {
    return rename && `Most likely that setting is wrong. To correct it, ${rename}`;
  }
  const replace = `replace the ${credential} with one for ${only ? `account ${only}` : "one of the stack's accounts"}`;
  return `Most likely the credential is wrong. To deploy to the stack's account, ${replace}${rename ? `, and ${rename}` : "."}`;
}

/** Whether the credential is known to reach none of the accounts that would do. */
export function blamesCredential(expected: string[], provenance: Provenance): boolean {
  return neededOf(expected, provenance).every((id) => provenance.unreached.includes(id));
}

function neededOf(expected: string[], { namedId }: Provenance): string[] {
  return namedId !== null && expected.includes(namedId) ? [namedId] : expected;
}

// A command comes last and has no full stop, so that it can be copied.
function howToName(setting: Source, id = "<the right id>"): string {
  if (setting.kind === "variable") return `run: export ${setting.name}=${id}`;
  if (setting.kind === "config") return `run: pulumi config set ${setting.name} ${id}`;
  return `set ${describeSource(setting)} to ${id}.`;
}
