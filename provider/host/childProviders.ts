import type * as pulumi from "@pulumi/pulumi";
import type { PinInputs, RefusalInputs } from "../shared/protocol";
import { withoutTrace } from "./withoutTrace";

/** The provider behind the pin. For Pulumi to call; not part of the public API. */
export function createPinProvider(): pulumi.dynamic.ResourceProvider<PinInputs, PinInputs> {
  return {
    // This only keeps the old account, and the program refuses: --target would skip a failure here.
    check(olds, news) {
      const keepsOld = news.mayMove !== true && olds.pinnedAccountId;
      const { pinnedAccountId, movedFrom } = keepsOld ? olds : news;
      // A pin that has never moved has no such key, so that one of format 2 shows no change.
      const hasMoved = Array.isArray(movedFrom) && movedFrom.length > 0;
      return Promise.resolve({ inputs: { pinnedAccountId, ...(hasMoved && { movedFrom }) } });
    },
    create: (outs) => Promise.resolve({ id: "pin", outs }),
    update: (_id, _olds, outs) => Promise.resolve({ outs }),
  };
}

/** The provider that fails with the reason it is given. For Pulumi to call, like the pin's. */
export function createRefusalProvider(): pulumi.dynamic.ResourceProvider<
  RefusalInputs,
  RefusalInputs
> {
  const fail = (props?: RefusalInputs): Promise<never> =>
    Promise.reject(withoutTrace(new Error(props?.reason), "cloudflare-user:Refusal"));
  return {
    check: (_olds, { reason }) => Promise.resolve({ failures: [{ property: "", reason }] }),
    read: (_id, props) => fail(props),
    create: fail,
  };
}
