import fc from "fast-check";
import { decideChange, likelySource } from "../../provider/program/guard/change";
import { decide, expectedAccounts, movedFrom } from "../../provider/program/guard/verdict";

const nextPin = (verdict) => ({ accountId: verdict.chosen.id, movedFrom: movedFrom(verdict) });
const pinOf = ([accountId, ...movedFrom]) => ({ accountId, movedFrom });

/** Accounts are letters. A pin is its account, then those that it was moved from. */
const stateWith = (inUse: string, pin?: string, ...otherPins: string[]) => ({
  inUse: new Map([...inUse].map((id) => [id, 1])),
  pin: pin && pinOf(pin),
  otherPins: otherPins.map(pinOf),
});
const empty = (...pins) => ({ ...stateWith("", ...pins), isEmpty: true });
const chosen = (id, more = {}) => ({
  id,
  isFromArguments: false,
  isNamedById: false,
  unreached: [],
  ...more,
});

test.each([
  ["its pin, where that is in use", stateWith("AB", "A", "C"), "A"],
  ["its pin, where no account is in use", stateWith("", "BA", "C"), "B"],
  ["its pin, after a move that finished in part", stateWith("AB", "BA"), "B"],
  ["where it came from, until its pin has taken effect", stateWith("CA", "BAD", "D"), "A"],
  ["its pin alone, where its id is only exported", stateWith("A", "B", "C"), "B"],
  ["the same after a move of such an id", stateWith("A", "BC"), "B"],
  ["the accounts in use and the other pins, without a pin", stateWith("A", "", "B", "A"), "AB"],
  ["no other pin whose move never happened", stateWith("A", "", "BA"), "A"],
  ["nothing in a new stack", stateWith(""), ""],
  ["nothing in an empty stack, whatever its pins", empty("B", "C"), ""],
])("a CloudflareUser expects %s", (_, given, expected) => {
  expect(expectedAccounts(given).join("")).toBe(expected);
});

test("with its own arguments, it also expects a pin that has not taken effect", () => {
  expect(expectedAccounts(stateWith("AC", "BA"), true)).toEqual(["A", "B"]);
});

const own = { isFromArguments: true };
const byId = { isNamedById: true };
const cutOff = { ...byId, unreached: ["A"] };

test.each([
  ["a new stack", stateWith(""), chosen("B"), "go on"],
  ["the pinned account of an empty stack", empty("B"), chosen("B"), "go on"],
  ["another account in an empty stack", empty("B"), chosen("A"), "repin"],
  ["the account in use", stateWith("A"), chosen("A", own), "go on"],
  ["the old account, after a move was called off", stateWith("A", "BA"), chosen("A"), "repin"],
  ["the new account, after a move was called off", stateWith("A", "BA"), chosen("B"), "refuse"],
  ["another account, without a pin", stateWith("A"), chosen("B"), "refuse"],
  ["another account than a renamed resource's pin", stateWith("", "", "A"), chosen("B"), "refuse"],
  ["another resource's account", stateWith("AB", "A", "B"), chosen("B"), "refuse"],
  ["an account in use that is not the pin's", stateWith("B", "A"), chosen("B"), "refuse"],
  ["a new resource's own account", stateWith("A", "", "A"), chosen("B", own), "add account"],
  ["the same again, before any resource is there", stateWith("A", "BA"), chosen("B", own), "go on"],
  ["a third account in its place", stateWith("A", "BA"), chosen("C", own), "refuse"],
  [
    "the same by id, out of reach",
    stateWith("A"),
    chosen("B", { ...own, ...cutOff }),
    "add account",
  ],
  ["a pinned resource's own account", stateWith("A", "A"), chosen("B", own), "refuse"],
  ["an id", stateWith("A", "A"), chosen("B", byId), "move"],
  ["an id, after a move that finished in part", stateWith("AB", "BA"), chosen("C", cutOff), "move"],
  ["an id, without a pin", stateWith("A"), chosen("B", byId), "move"],
  ["an id, for a move that is tried again", stateWith("A", "BA"), chosen("B", byId), "go on"],
  ["an id, with resources out of reach", stateWith("A", "A"), chosen("B", cutOff), "refuse"],
  ["the same, without a pin", stateWith("AC"), chosen("B", cutOff), "refuse"],
  ["an id, with no resource in the old account", stateWith("", "A"), chosen("B", cutOff), "move"],
  [
    "an id, with only others' resources out of reach",
    stateWith("A", "C"),
    chosen("B", cutOff),
    "move",
  ],
])("the verdict on %s", (_, given, account, action) => {
  expect(decide(given, account).action).toBe(action);
});

test.each([
  ["an id", stateWith("A", "A"), chosen("B", byId), "refuse"],
  ["an id, without a pin", stateWith("A"), chosen("B", byId), "refuse"],
  ["an id, where it is only exported", stateWith("", "A"), chosen("B", byId), "refuse"],
  ["a new resource's own account", stateWith("A", "", "A"), chosen("B", own), "add account"],
  ["the old account, after a move was called off", stateWith("A", "BA"), chosen("A"), "repin"],
  ["another account in an empty stack", empty("B"), chosen("A"), "repin"],
])("under the lock, the verdict on %s", (_, given, account, action) => {
  expect(decide(given, account, true).action).toBe(action);
});

test.each([
  ["records what a move leaves", stateWith("AC", "AD"), chosen("B", byId), "BA"],
  ["records every account, where there was no pin", stateWith("AC"), chosen("B", byId), "BAC"],
  ["stays as it is after a move", stateWith("B", "BA"), chosen("B"), "BA"],
  ["goes back where a move is called off", stateWith("A", "BA"), chosen("A"), "A"],
  ["records where the stack was at a gain", stateWith("A"), chosen("B", own), "BA"],
])("the pin %s", (_, given, account, pin) => {
  expect(nextPin(decide(given, account))).toEqual(pinOf(pin));
});

const settled = (more?) => decide(stateWith("AB", "B"), chosen("B", more));
const newcomer = (more?) => decide(stateWith("A"), chosen("B", { ...own, ...more }));

test.each([
  ["no CloudflareUser's account", [decide(stateWith("AC", "C"), chosen("C"))], {}, "go on"],
  ["a pinned account", [settled()], {}, "refuse"],
  ["a pinned account, by name", [settled(own)], {}, "refuse"],
  ["a pinned account, by id", [settled(byId)], {}, "move"],
  ["an account that the stack gains", [newcomer()], {}, "refuse"],
  ["the same by id", [newcomer(byId)], {}, "move"],
  ["the same, where the old one is out of reach", [newcomer(cutOff)], {}, "refuse"],
  [
    "a pinned account that a new CloudflareUser names by id",
    [settled(), newcomer(byId)],
    {},
    "move",
  ],
  [
    "one named by id that a new CloudflareUser chose too",
    [settled(byId), newcomer()],
    {},
    "refuse",
  ],
  ["an account that it ignores", [settled()], { isIgnored: true }, "go on"],
])("the verdict on a resource that would enter %s", (_, accepted, more, action) => {
  const change = { from: "A", to: "B", ...more };
  const source = likelySource(change, accepted);
  expect(decideChange(change, source, false)).toBe(action);
  expect(decideChange(change, source, true)).toBe("refuse");
});

describe("for any state and any choice", () => {
  const id = fc.constantFrom(..."ABCD");
  const ids = fc.uniqueArray(id, { maxLength: 3 });
  const pin = fc.record({ accountId: id, movedFrom: ids });
  const anyState = fc.record({
    inUse: ids.map((list) => new Map(list.map((each) => [each, 1]))),
    pin: fc.option(pin, { nil: undefined, freq: 3 }),
    otherPins: fc.array(pin, { maxLength: 2 }),
  });
  const anyChoice = fc.record({
    id,
    isFromArguments: fc.boolean(),
    isNamedById: fc.boolean(),
    unreached: ids,
  });

  /** Checks the property on each case with one of these verdicts, of which there must be many. */
  function holds(actions, property) {
    let cases = 0;
    fc.assert(
      fc.property(anyState, anyChoice, (given, account) => {
        const verdict = decide(given, account);
        if (!actions.includes(verdict.action)) return;
        cases++;
        property(given, account, verdict);
      }),
      { seed: 20_261_221, numRuns: 1500 },
    );
    expect(cases).toBeGreaterThan(100);
  }

  test("a stack with resources never reaches a new account but by a gain or a move", () =>
    holds(["go on", "repin"], ({ inUse, pin, otherPins }, { id }) => {
      const pinned = (pin ? [pin] : otherPins).map(({ accountId }) => accountId);
      expect(inUse.size === 0 || [...inUse.keys(), ...pinned].includes(id)).toBe(true);
    }));

  test("the environment alone neither moves a stack nor adds an account", () =>
    holds(["move", "add account"], (given, account) => {
      expect(decide(given, { ...account, isFromArguments: false, isNamedById: false }).action).toBe(
        "refuse",
      );
    }));

  test("a move is offered exactly where naming the id would begin it", () =>
    holds(["refuse"], (given, account, { unreachableAccounts }) => {
      const { action } = decide(given, { ...account, isNamedById: true });
      if (given.pin?.accountId === account.id) expect(action).toBe("go on");
      else expect(action).toBe(unreachableAccounts.length === 0 ? "move" : "refuse");
    }));

  test("each account that a refusal advises goes on", () =>
    holds(["refuse"], (given, { isFromArguments }, { expected }) => {
      expect(expected).not.toEqual([]);
      for (const id of expected)
        expect(decide(given, chosen(id, { isFromArguments })).action).toMatch(/go on|repin/);
    }));

  test("once a run has deployed, the next goes on with nothing named, and keeps the pin", () =>
    holds(["go on", "repin", "add account", "move"], (given, account, verdict) => {
      const pin = nextPin(verdict);
      const after = { ...given, pin, inUse: new Map([...given.inUse, [account.id, 1]]) };
      const next = decide(after, chosen(account.id));
      expect([next.action, nextPin(next)]).toEqual(["go on", pin]);
    }));

  test("every change of a pin's account warns, and the same settings then warn no more", () =>
    holds(["go on", "repin", "add account", "move"], (given, account, verdict) => {
      if (given.pin && given.pin.accountId !== account.id) expect(verdict.action).not.toBe("go on");
      const next = decide({ ...given, pin: nextPin(verdict) }, account);
      expect([next.action, nextPin(next)]).toEqual(["go on", nextPin(verdict)]);
    }));

  test("a move that touched no resource can be called off", () =>
    holds(["move"], (given, account, verdict) => {
      const after = { ...given, pin: nextPin(verdict) };
      const old = verdict.expected.filter((id) => given.inUse.has(id));
      // Where the new account is in use already, the state cannot show that nothing has moved.
      if (old.length === 0 || given.inUse.has(account.id)) return;
      expect([old[0], account.id].map((id) => decide(after, chosen(id)).action)).toEqual([
        "repin",
        "refuse",
      ]);
    }));
});
