// The advice for a run that has missed the account that its stack is in. The guard and the read
// both give it, so that it is the same whichever of them stops the run.

import { asId, lines } from "../text";
import { describeCredential } from "./credential";
import type { Settings } from "./resolve";
import { describeSource, type Source } from "./sources";

/** For a colleague whom nobody has invited, and whom no other credential or setting would help. */
export const ASK_FOR_ACCESS = "If you have no access to the account, ask its administrator for it.";

/** What must change for a run to choose one of the stack's accounts. */
export interface Correction {
  /** The stack's accounts. There is at least one. */
  accounts: readonly string[];
  /** The credential in words, unless it is known to reach one of them. */
  credential: string | undefined;
  /** The setting that names the account, unless it is known to name one of them. */
  setting: Source | undefined;
}

/** The correction for a read whose credential is known to reach these accounts. */
export function correctionForRead(
  { credential, account, context }: Settings,
  reached: (string | null)[],
): Correction {
  const named = context.expectedAccounts.find((id) => id === asId(account?.value));
  const accounts = named ? [named] : context.expectedAccounts;
  const isReached = accounts.some((id) => reached.includes(id));
  return {
    accounts,
    credential: isReached ? undefined : describeCredential(credential),
    setting: named ? undefined : account?.source,
  };
}

/** What is most likely wrong, and the steps that put it right. */
export function likelyFix(correction: Correction): string {
  const steps = stepsToCorrect(correction);
  if (!correction.credential) return `Most likely that setting is wrong. To correct it, ${steps}`;
  return lines(
    `Most likely the credential is wrong. To deploy to the stack's account, ${steps}`,
    ASK_FOR_ACCESS,
  );
}

/** The steps, as the end of a sentence. A command comes last and has no full stop, to be copied. */
export function stepsToCorrect({ accounts, credential, setting }: Correction): string {
  const [only] = accounts.length === 1 ? accounts : [];
  const account = only ? `account ${only}` : "one of the stack's accounts";
  const replace = credential && `replace the ${credential} with one for ${account}`;
  if (!setting) return `${replace ?? `set the account argument to the id of ${account}`}.`;

  const id = only ?? "<the right id>";
  const commands: Partial<Record<Source["kind"], string>> = {
    variable: `run: export ${setting.name}=${id}`,
    config: `run: pulumi config set ${setting.name} ${id}`,
  };
  const name = commands[setting.kind] ?? `set ${describeSource(setting)} to ${id}.`;
  return replace ? `${replace}, and ${name}` : name;
}
