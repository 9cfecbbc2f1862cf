import type * as pulumi from "@pulumi/pulumi";
import type { Unchecked } from "../cloudflare/settings/sources";
import { withoutTrace } from "./withoutTrace";

/** The provider behind the pin. For Pulumi to call; not part of the public API. */
export function createPinProvider(): pulumi.dynamic.ResourceProvider<Unchecked, Unchecked> {
  return {
    // It only remembers, and the program refuses: --target would skip a failure here.
    check(olds, news) {
      const kept = news.mayMove === true ? undefined : olds.pinnedAccountId;
      return Promise.resolve({ inputs: { pinnedAccountId: kept ?? news.pinnedAccountId } });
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
