import fc from "fast-check";
import { decide, expectedAccounts } from "../../provider/program/guard/accountCheck/verdict";
import { A, B, C } from "../support/cloudflare";
import { stateWith } from "../support/state";

const BY_NAME = { account: "Staging" };
const BY_TOKEN = { apiToken: "token" };

test.each([
  ["a new stack", {}, {}, "go on"],
  ["a stack with nothing deployed, whatever its pin", { pin: A, isEmpty: true }, {}, "go on"],
  ["its pin", { inUse: [A], pin: B }, {}, "go on"],
  ["another account than its pin", { inUse: [A], pin: A }, {}, "refuse"],
  ["the same by id", { inUse: [A], pin: A }, { account: B }, "refuse"],
  ["the same where that is in use", { inUse: [A, B], pin: A, otherPins: [B] }, {}, "refuse"],
  ["the same where the pinned account has no resource", { pin: A }, BY_TOKEN, "refuse"],
  ["an account in use, without a pin", { inUse: [A, B] }, {}, "go on"],
  ["another pin's account", { inUse: [A], otherPins: [B] }, {}, "go on"],
  ["an account that is neither", { inUse: [A], otherPins: [C] }, {}, "refuse"],
  ["another account than the pin of its old name", { otherPins: [A] }, {}, "refuse"],
  ["an account that its argument names", { inUse: [A] }, BY_NAME, "add account"],
  ["the only account of its token", { inUse: [A] }, BY_TOKEN, "add account"],
])("the verdict on %s", (_, state, args, verdict) => {
  expect(decide(stateWith(state), B, args, { isOnlyAccount: true })).toBe(verdict);
});

test("a credential argument that reaches several accounts brings none", () => {
  expect(decide(stateWith({ inUse: [A] }), B, BY_TOKEN, { isOnlyAccount: false })).toBe("refuse");
});

test("in any state, a pin gives way to nothing, and each account that a refusal advises goes on", () => {
  const id = fc.constantFrom(A, B, C);
  const ids = fc.uniqueArray(id);
  const anyState = fc.record({ inUse: ids, pin: fc.option(id, { freq: 2 }), otherPins: ids });
  const anyArgs = fc.constantFrom({}, BY_NAME, BY_TOKEN, { account: B });
  let refusals = 0;
  fc.assert(
    fc.property(anyState, id, anyArgs, fc.boolean(), (given, chosen, args, isOnlyAccount) => {
      const state = stateWith(given);
      const verdictOn = (account) => decide(state, account, args, { isOnlyAccount });
      if (given.pin) expect(verdictOn(chosen)).toBe(chosen === given.pin ? "go on" : "refuse");
      if (verdictOn(chosen) !== "refuse") return;
      refusals++;
      expect(new Set(expectedAccounts(state).map(verdictOn))).toEqual(new Set(["go on"]));
    }),
    { seed: 20_261_221, numRuns: 500 },
  );
  expect(refusals).toBeGreaterThan(100);
});
