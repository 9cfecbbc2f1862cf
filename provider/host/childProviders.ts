import type { dynamic } from "@pulumi/pulumi";
import type { PinInputs, RefusalInputs } from "../shared/protocol";
import { confirmByPin } from "./refresh";
import { withoutTrace } from "./withoutTrace";

// Format 3 can have `movedFrom`. Nothing reads it, but to drop it would show as a change.
type StoredPin = Partial<PinInputs> & { movedFrom?: unknown };

/** The provider behind the pin. For Pulumi to call; not part of the public API. */
export function createPinProvider(): dynamic.ResourceProvider<StoredPin, StoredPin> {
  return {
    check: (olds, news) => Promise.resolve({ inputs: checkPin(olds, news) }),
    create: (outs) => Promise.resolve({ id: "pin", outs }),
    update: (_id, _olds, outs) => Promise.resolve({ outs }),
    read(id, props) {
      const failure = confirmByPin(props?.pinnedAccountId);
      if (failure) return Promise.reject(withoutTrace(failure, "cloudflare-user:AccountPin"));
      return Promise.resolve({ id, props });
    },
  };
}

// A program that could not read the state learns of its pin here. The pin keeps its account, and
// the program then refuses the run, since --target would skip a failure here.
function checkPin({ pinnedAccountId, movedFrom }: StoredPin, news: StoredPin): StoredPin {
  const changes = news.mayChange === true && news.pinnedAccountId !== pinnedAccountId;
  if (!pinnedAccountId || changes) return { pinnedAccountId: news.pinnedAccountId };
  return movedFrom ? { pinnedAccountId, movedFrom } : { pinnedAccountId };
}

/** The provider that fails with the reason it is given. For Pulumi to call, like the pin's. */
export function createRefusalProvider(): dynamic.ResourceProvider<RefusalInputs, RefusalInputs> {
  const fail = (props?: RefusalInputs): Promise<never> =>
    Promise.reject(withoutTrace(new Error(props?.reason), "cloudflare-user:Refusal"));
  return {
    check: (_olds, { reason }) => Promise.resolve({ failures: [{ property: "", reason }] }),
    read: (_id, props) => fail(props),
    create: fail,
  };
}
