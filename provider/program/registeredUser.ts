import type * as pulumi from "@pulumi/pulumi";
import type { ReadSettings } from "../shared/protocol";
import type { ReadOutputs } from "./outputs";
import type { AccountsAndPins } from "./state/accounts";

/** A `CloudflareUser` as its children and its guard see it. */
export interface RegisteredUser {
  name: string;
  /** The resource that Pulumi has registered. Its outputs wait for nothing but the read. */
  resource: pulumi.Resource;
  /** What the read gave. No check has passed it yet. */
  outputs: ReadOutputs;
  settings: pulumi.Output<ReadSettings>;
  state: Promise<AccountsAndPins>;
  /** The outputs that the program has asked to be secret. */
  extraSecrets: string[];
}
