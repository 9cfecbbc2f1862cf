import type * as pulumi from "@pulumi/pulumi";
import type { Unchecked } from "../cloudflare/settings/sources";
import { withoutTrace } from "./withoutTrace";

/** The provider behind the pin. For Pulumi to call; not part of the public API. */
export function createPinProvider(): pulumi.dynamic.ResourceProvider<Unchecked, Unchecked> {
  return {
    // This only keeps the old account, and the program refuses: --target would skip a failure here.
    check(olds, news) {
      const { pinnedAccountId, movedFrom } =
        news.mayMove !== true && olds.pinnedAccountId ? olds : news;
      // A pin that has never moved has no such key, so that one of format 2 shows no change.
      const hasMoved = Array.isArray(movedFrom) && movedFrom.length > 0;
      return Promise.resolve({ inputs: { pinnedAccountId, ...(hasMoved && { movedFrom }) } });
    },
    create: (outs) => Promise.resolve({ id: "pin", outs }),
    update: (_id, _olds, outs) => Promise.resolve({ outs }),
  };
}

/** The provider that fails with the reason it is given. For Pulumi to call, like the pin's. */
export function createRefusalProvider(): pulumi.dynamic.ResourceProvider<Unchecked, Unchecked> {
  const fail = (props?: Unchecked): Promise<never> =>
    Promise.reject(withoutTrace(new Error(String(props?.reason)), "cloudflare-user:Refusal"));
  return {
    check: (_olds, { reason }) =>
      Promise.resolve({ failures: [{ property: "", reason: String(reason) }] }),
    read: (_id, props) => fail(props),
    create: fail,
  };
}
