import type { dynamic } from "@pulumi/pulumi";
import { moveWarning } from "../shared/moveWarning";
import type { PinInputs, RefusalInputs } from "../shared/protocol";
import { withoutTrace } from "./withoutTrace";

/** The provider behind the pin. For Pulumi to call; not part of the public API. */
export function createPinProvider(): dynamic.ResourceProvider<PinInputs, PinInputs> {
  return {
    check: (olds, news) => Promise.resolve(checkPin(olds, news)),
    create: (outs) => Promise.resolve({ id: "pin", outs }),
    update: (_id, _olds, outs) => Promise.resolve({ outs }),
  };
}

// A program that could not read the state learns of its pin here. A pin that may not move keeps its
// account, and the program then refuses the run, since --target would skip a failure here.
function checkPin(olds: Partial<PinInputs>, news: PinInputs): dynamic.CheckResult<PinInputs> {
  const old = olds.pinnedAccountId;
  const reason = news.ifMissing?.reason;
  if (!old) return reason ? { failures: [{ property: "", reason }] } : stored(news);
  if (news.mayMove !== true || news.pinnedAccountId === old) {
    return stored({ ...olds, pinnedAccountId: old });
  }
  if (news.movedFrom) return stored(news);
  const warning = moveWarning(`account ${old}`, `account ${news.pinnedAccountId ?? ""}`);
  console.error(`warning: ${warning}`);
  return stored({ ...news, movedFrom: [old] });
}

function stored({ pinnedAccountId, movedFrom }: PinInputs): { inputs: PinInputs } {
  // A pin that has never moved has no such key, so that one of format 2 shows no change.
  const hasMoved = Array.isArray(movedFrom) && movedFrom.length > 0;
  return { inputs: { pinnedAccountId, ...(hasMoved && { movedFrom }) } };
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
