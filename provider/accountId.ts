import * as pulumi from "@pulumi/pulumi";
import { SOURCES } from "./cloudflare/settings/sources";
import { PIN_TYPE, providerSource, type Provenance } from "./format";
import { settled, type ReadOutputs } from "./outputs";
import { isMocked, refuse } from "./refusal";
import { warnIfStuck } from "./warnings";

/** A read is given no old state, so this managed child remembers the account. */
class AccountPin extends pulumi.CustomResource {
  declare readonly pinnedAccountId: pulumi.Output<string | null | undefined>;

  constructor(name: string, read: ReadOutputs, parent: pulumi.Resource) {
    const props = {
      pinnedAccountId: read.accountId,
      mayMove: pulumi.unsecret(read.provenance.apply((provenance) => provenance?.mayMove)),
      __provider: providerSource("createPinProvider"),
    };
    // Retained, so that Pulumi can drop it after this package has been uninstalled.
    super(PIN_TYPE, name, props, { parent, protect: false, retainOnDelete: true });
    warnIfStuck(this, "account pin", read.accountId, parent);
  }
}

/**
 * The account id, as an output that fails the run where none was chosen or where the stack is
 * pinned to another. A failed read has failed the run already, and gives null.
 */
export function guardedAccountId(
  name: string,
  read: ReadOutputs,
  user: pulumi.Resource,
): pulumi.Output<string | null> {
  // A user's mocks need not know of the pin.
  const pin = isMocked() ? undefined : new AccountPin(name, read, user);
  const reasonToRefuse = async (chosen: string | null): Promise<string | null | undefined> => {
    if (chosen === null) return settled(read.accountIdError);
    // Waited for, but no dependency, or --target would have to name the pin too.
    const pinned = pin && (await settled(pin.pinnedAccountId));
    if (!pinned || pinned === chosen) return undefined;
    return explainMove(pinned, chosen, await settled(read.provenance));
  };
  return read.accountId.apply((chosen) =>
    pulumi
      .output(reasonToRefuse(chosen))
      .apply((reason) => (reason ? refuse(name, reason, user) : pulumi.output(chosen))),
  );
}

function explainMove(pinned: string, chosen: string, provenance?: Provenance | null): string {
  const { credential = "credential", accountSource, mayMove } = provenance ?? {};
  const how = accountSource ? `named by ${accountSource}` : "the only one that it reaches";
  return [
    `This stack is pinned to Cloudflare account ${pinned}, but the ${credential} chose account ${chosen}, ${how}.`,
    `To stay, use a credential of account ${pinned}, and name no other account.`,
    mayMove
      ? "To move, run pulumi up on the whole stack: this run leaves the pin out, as --target and refresh do."
      : `To move, which replaces the resources that use accountId, give the new id as the account argument or run: pulumi config set ${SOURCES.account.config} ${chosen}`,
  ].join("\n");
}
