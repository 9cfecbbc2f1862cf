import { readFileSync } from "node:fs";
import path from "node:path";
import { TOKEN } from "../../../tools/standIn/server";
import { A, B, KEY, memberLogin } from "../../support/cloudflare";
import { runCommand } from "../../support/command";
import { underPack, violationsIn } from "../../support/policyPack";
import { identities, refusal, stackOf } from "../../support/stack";

// The provider of the function that reads the state. Pulumi does not count it as a change.
const BUILT_IN = expect.stringContaining("pulumi:providers:pulumi::default");

// Each folder holds a program, the state that an up of it exported, and a policy config. A folder is
// never edited: a new format gets a new one. The secrets are test values under the sandbox's
// passphrase, and the source positions are left out. Beside each name is what its first up gains.
test.each([
  ["format-1", [expect.stringContaining("AccountPin::me"), BUILT_IN]],
  ["format-2", [BUILT_IN]],
  ["format-3", []],
  ["format-4", []],
])(
  "a stack stored as %s goes through refresh, up and destroy with nothing replaced",
  async (format, gained) => {
    const file = (name) => path.join(__dirname, "../fixtures", format, name);
    const stack = await stackOf(readFileSync(file("program.txt"), "utf8"));
    const login = stack.standIn.logins.get(TOKEN);
    stack.standIn.logins.set("config-token", login).set(KEY, login);
    await stack.pulumi("stack", "import", "--file", file("state.json"));
    const stored = identities(JSON.parse(readFileSync(file("state.json"), "utf8")).deployment);

    // No config is set yet, so both credentials can only have come from the state.
    await stack.succeeds("refresh", { expectNoChanges: true });
    const sent = stack.standIn.requests.map(
      ({ headers }) => headers.authorization ?? headers["x-auth-key"],
    );
    expect(sent.sort()).toEqual(["Bearer config-token", KEY]);

    await stack.pulumi("config", "set", "--secret", "cloudflare:apiToken", "config-token");
    stack.standIn.logins.set("config-token", memberLogin({ [B]: "Production" }));
    // Format 1 has no pin to tell a refresh where the stack is.
    if (format !== "format-1") expect(await stack.fails("refresh")).toContain(`account ${A}, and`);
    expect(await stack.fails("preview")).toMatch(refusal(A));

    stack.standIn.logins.set("config-token", login);
    const config = file("policy-config.json");
    const output = await stack.succeeds("up", {
      ...underPack(config),
      expectNoChanges: format !== "format-1",
    });
    expect(Object.keys(violationsIn(output))).toEqual(["advisory no-global-api-key by-argument"]);
    const after = identities(await stack.state());
    expect(after).toEqual(expect.arrayContaining(stored));
    expect(after.filter((identity) => !stored.includes(identity))).toEqual(gained);
    expect(await runCommand(["check", "--config", config], stack.env)).toMatchObject({ status: 0 });

    await stack.succeeds("destroy");
    expect((await stack.state()).resources).toEqual([]);
  },
);
