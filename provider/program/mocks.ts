// What differs in a user's unit tests, which run under `pulumi.runtime.setMocks`.

import * as pulumi from "@pulumi/pulumi";
import { highest, readLayers } from "../cloudflare/settings/sources";
import { asId } from "../cloudflare/text";
import type { ReadSettings } from "../shared/protocol";
import { awaitValue } from "./engine/outputValue";
import { type ReadOutputs } from "./outputs";

/** The outputs, with the id that the settings name where the mock says nothing of the account. */
export function withNamedAccount(
  outputs: ReadOutputs,
  settings: pulumi.Output<ReadSettings>,
): ReadOutputs {
  async function namedId(): Promise<string | undefined> {
    const given = await awaitValue(settings);
    const answer =
      (await awaitValue(outputs.accountId)) ?? (await awaitValue(outputs.accountIdError));
    if (!given || answer) return undefined;
    const args = { account: given.args.account };
    const context = { caller: "program", env: given.accountVariables } as const;
    return asId(highest(readLayers(args, given.config, context), "account")?.value);
  }
  // A unit test may leave settings empty, since nothing is sent.
  const accountId = pulumi
    .output(namedId().catch(() => undefined))
    .apply((id) => (id ? pulumi.output<string | null>(id) : outputs.accountId));
  return { ...outputs, accountId };
}
