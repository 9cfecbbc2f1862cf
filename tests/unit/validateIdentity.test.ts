import { setTimeout as sleep } from "node:timers/promises";
import { unknownCheckingProxy } from "@pulumi/policy";
import { unknownStringValue } from "@pulumi/policy/proxy";
import { validateIdentity } from "../../policy/index";
import { EMAIL } from "../support/cloudflare";
import { IDENTITY, SOUND, violationsOfStack } from "../support/policies";

/** What an async rule of a team's own is given for this resource, and what is reported. */
async function outcomeFor(resource) {
  const [calls, violations] = [[], []];
  const args = { ...resource, props: unknownCheckingProxy(resource.props) };
  await validateIdentity(async (identity, given, report) => {
    await sleep(1);
    calls.push(identity);
    report(`Saw ${given.urn}`);
  })(args, (message) => violations.push(message));
  return { calls, violations };
}

test("the callback gets the facts and nothing else, and is waited for", async () => {
  expect(
    await outcomeFor({ type: IDENTITY, urn: "me", props: { ...SOUND, email: EMAIL } }),
  ).toEqual({
    calls: [SOUND],
    violations: ["Saw me"],
  });
});

test("a fact that was not reported is null, and no owner is guessed", async () => {
  const { calls } = await outcomeFor({ type: IDENTITY, props: { roles: [], suspended: "no" } });
  expect(calls).toEqual([Object.fromEntries(Object.keys(SOUND).map((name) => [name, null]))]);
});

test("another resource is left alone", async () => {
  expect(await outcomeFor({ type: "cloudflare:index:Site", props: SOUND })).toEqual({
    calls: [],
    violations: [],
  });
});

test.each([
  ["hidden", { props: SOUND, opts: { ignoreChanges: ["*"] } }],
  ["unknown", { props: { ...SOUND, userId: unknownStringValue } }],
  ["unknown in part", { props: { ...SOUND, roles: [unknownStringValue] } }],
])("facts that are %s get the shipped rules' violation, and no call", async (urn, record) => {
  const violations = violationsOfStack("not-suspended", [{ type: IDENTITY, urn, ...record }]);
  expect(violations).toHaveLength(1);
  expect(await outcomeFor({ type: IDENTITY, urn: `other ${urn}`, ...record })).toEqual({
    calls: [],
    violations,
  });
});
