import { explainRefusal } from "../../provider/program/guard/messages";
import { decide } from "../../provider/program/guard/verdict";
import { A, B, C } from "../support/cloudflare";

const variable = { kind: "variable", name: "CF_ACCOUNT_ID" };

function refusal({ inUse = [A], pinned = true, ...choice }) {
  const state = {
    inUse: new Map(inUse.map((id) => [id, 3])),
    pin: pinned ? { accountId: A, movedFrom: [] } : undefined,
    otherPins: [],
  };
  const credential = "API token from CLOUDFLARE_API_TOKEN";
  const chosen = { id: B, isFromArguments: false, isNamedById: false, unreached: [], credential };
  return explainRefusal(decide(state, { ...chosen, ...choice }));
}

const OFFER = `pulumi config set cloudflare-user:account ${B}`;

test.each([
  ["a variable", { accountSource: variable }, `export CF_ACCOUNT_ID=${A}`, OFFER],
  [
    "a name in config",
    { accountSource: { kind: "config", name: "cloudflare-user:account" } },
    `pulumi config set cloudflare-user:account ${A}`,
    OFFER,
  ],
  [
    "a name in the argument",
    { accountSource: { kind: "argument", name: "account" }, isFromArguments: true },
    `set the account argument to ${A}.`,
    `write ${B} into the account argument.`,
  ],
  [
    "a credential, in a stack without resources",
    { inUse: [], unreached: [A] },
    `replace the API token from CLOUDFLARE_API_TOKEN with one for account ${A}.`,
    OFFER,
  ],
  [
    "a variable, in a stack of two accounts",
    { accountSource: variable, inUse: [A, C], pinned: false },
    "export CF_ACCOUNT_ID=<the right id>",
    OFFER,
  ],
])(
  "the refusal of %s gives the fix, then what a move deletes, then the move",
  (_, given, fix, move) => {
    const text = refusal(given);
    const places = [`chose account ${B}`, "CLOUDFLARE_API_TOKEN", fix, "with its data", move].map(
      (words) => text.indexOf(words),
    );
    expect(places).not.toContain(-1);
    expect(places).toEqual(places.toSorted((a, b) => a - b));
  },
);

test("a move that cannot finish is not offered, and the ways on are", () => {
  const text = refusal({ accountSource: variable, unreached: [A] });
  expect(text).toMatch(
    /credential is wrong.*export CF_ACCOUNT_ID.*3 resources.*both accounts.*pulumi destroy.*pulumi state delete/s,
  );
  expect(text).not.toContain(OFFER);
});

test("only a CloudflareUser without a pin is told how to add an account", () => {
  expect([true, false].map((pinned) => refusal({ pinned }).includes("second account"))).toEqual([
    false,
    true,
  ]);
});

test("each account has its name beside its id, where there is one", () => {
  expect(refusal({ inUse: [A, C], pinned: false, names: { [A]: "Old", [B]: "New" } })).toContain(
    `accounts ${A} (Old) and ${C}, but this run chose account ${B} (New).`,
  );
});

test("a variable that holds the id is named, since the argument alone would move nothing", () => {
  const text = refusal({ isFromArguments: true, variableWithSameId: "TARGET" });
  expect(text).toMatch(new RegExp(`${B} .*account argument.*unset .*TARGET`));
  expect(text).not.toContain(OFFER);
});

test("only someone whose credential misses the stack's account is told to ask for access", () => {
  const runs = [{ unreached: [A] }, { accountSource: variable }];
  expect(runs.map((run) => /no access.*ask/.test(refusal(run)))).toEqual([true, false]);
});
