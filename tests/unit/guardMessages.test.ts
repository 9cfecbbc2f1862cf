import { explainWrongAccount } from "../../provider/program/guard/accountCheck/messages";
import { mustRun } from "../../tools/process";
import { A, B, C } from "../support/cloudflare";
import { stateWith } from "../support/state";

const accountSource = { kind: "variable", name: "CF_ACCOUNT_ID" };
const PINNED = { inUse: [A], pin: A };
const READ = { credential: "API token from CLOUDFLARE_API_TOKEN", namedId: null, unreached: [] };

const refusal = (state, provenance = {}) =>
  explainWrongAccount(stateWith(state), B, { ...READ, ...provenance });

test.each([
  ["a variable", PINNED, { accountSource }, `export CF_ACCOUNT_ID=${A}`],
  [
    "stack config",
    PINNED,
    { accountSource: { kind: "config", name: "cloudflare-user:account" } },
    `pulumi config set cloudflare-user:account ${A}`,
  ],
  [
    "the argument",
    PINNED,
    { accountSource: { kind: "argument", name: "account" } },
    `set the account argument to ${A}.`,
  ],
  [
    "a credential",
    { pin: A },
    { unreached: [A] },
    `replace the API token from CLOUDFLARE_API_TOKEN with one for account ${A}.`,
  ],
  [
    "a variable, in a stack of two accounts",
    { inUse: [A, C] },
    { accountSource },
    "export CF_ACCOUNT_ID=<the right id>",
  ],
])("the refusal of %s gives the fix, and then the page on moving", (_, state, provenance, fix) => {
  const text = refusal(state, provenance);
  const places = [`chose account ${B}`, fix, "Move a stack"].map((words) => text.indexOf(words));
  expect(places).not.toContain(-1);
  expect(places).toEqual(places.toSorted((a, b) => a - b));
});

test("it names the first resources in the pinned account, and then offers no way round the pin", () => {
  const text = refusal({ inUse: [C, A, A, A, A, A], pin: A });
  expect(text.match(/bucket-\d|and \d more/g)).toEqual([
    "bucket-1",
    "bucket-2",
    "bucket-3",
    "and 2 more",
  ]);
  expect(text).not.toContain("state delete");
});

test("where no resource is there, it ends in a command that a shell reads as the pin's URN", async () => {
  const state = stateWith({ inUse: [C], pin: A });
  state.pin.urn += "'s $HOME";
  const [, urn] = /pulumi state delete (.*)$/.exec(explainWrongAccount(state, B, READ));
  expect(await mustRun("sh", ["-c", `printf %s ${urn}`])).toBe(state.pin.urn);
});

test("only a CloudflareUser without a pin is told how to add an account", () => {
  const texts = [PINNED, { inUse: [A] }].map((state) => refusal(state));
  expect(texts.map((text) => text.includes("second account"))).toEqual([false, true]);
});

test("each account has its name beside its id, where there is one", () => {
  expect(refusal({ inUse: [A, C] }, { names: { [A]: "Old", [B]: "New" } })).toContain(
    `accounts ${A} (Old) and ${C}, but this run chose account ${B} (New).`,
  );
});

test("only someone whose credential misses the stack's account is told to ask for access", () => {
  const runs = [{ unreached: [A] }, { accountSource }];
  expect(runs.map((run) => /no access.*ask/.test(refusal(PINNED, run)))).toEqual([true, false]);
});
