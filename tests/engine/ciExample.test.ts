import { TOKEN } from "../../tools/standIn/server";
import { A, ACCOUNT_TOKEN, B, memberLogin } from "../support/cloudflare";
import { EXAMPLE_CONFIG, runCommand } from "../support/command";
import { textOf } from "../support/manual";
import { underPack, violationsIn } from "../support/policyPack";
import { BUCKETS, stackOf } from "../support/stack";

/** The command line and the Cloudflare variables of each step that has the token. */
function stepsOf(workflow, values) {
  const text = textOf(`examples/ci/${workflow}`);
  const steps = text.split(/^ {6}- /m).filter((step) => step.includes("secrets.CLOUDFLARE"));
  return steps.map((step) => {
    const variables = step.matchAll(/(CLOUDFLARE_\w+): \$\{\{ (\S+) \}\}/g);
    return {
      args: /cloudflare-user (check.*)/
        .exec(step)?.[1]
        .replace(/policy-config\.json/, EXAMPLE_CONFIG)
        .split(" "),
      env: Object.fromEntries([...variables].map(([, name, source]) => [name, values[source]])),
    };
  });
}

test.each([
  ["a user's token with two accounts", TOKEN, memberLogin({ [A]: "Production", [B]: "Staging" })],
  ["an account's token that may list nothing", ACCOUNT_TOKEN, { owner: A, accounts: [] }],
])("the CI example passes as it is with %s", async (_, token, login) => {
  const stack = await stackOf(
    `${BUCKETS} new Bucket("assets", new CloudflareUser("me").accountId);`,
  );
  stack.standIn.logins.set(token, login);
  const values = { "secrets.CLOUDFLARE_API_TOKEN": token, "vars.CLOUDFLARE_ACCOUNT_ID": A };
  const [check, preview] = stepsOf("pulumi.yml", values);

  for (const { args, env } of [check, ...stepsOf("expiry.yml", values)]) {
    expect(await runCommand(args, { ...stack.env, ...env })).toMatchObject({
      status: 0,
      stderr: "",
    });
  }
  Object.assign(stack.env, preview.env);
  const output = await stack.succeeds("preview", await underPack(stack, EXAMPLE_CONFIG));
  expect([violationsIn(output), output]).toEqual([{}, expect.stringContaining("cloudflare-user@")]);
});
