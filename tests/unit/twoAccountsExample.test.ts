import * as pulumi from "@pulumi/pulumi";
import { createProvider } from "pulumi-cloudflare-user/runtime";
import { wireOrganization as org } from "../../tools/standIn/wire";
import { A, B, userReply, useStandIn } from "../support/cloudflare";
import { mockStack, valueOf } from "../support/mocks";

const standIn = useStandIn();

// The plugin of @pulumi/cloudflare would call Cloudflare, so only its resources are mocked.
test("each resource lands in its own account, for one request", async () => {
  standIn.script.user = [userReply({ organizations: [org(A, "Production"), org(B, "Staging")] })];
  const provider = createProvider();
  const resources = await mockStack(async ({ settings }) => {
    const { props } = await provider.read("user", {
      settings: pulumi.runtime.unwrapRpcSecret(settings),
    });
    return props;
  });

  const { bucket, zone, namespace } = await import("../../examples/two-accounts");
  await valueOf(pulumi.all([bucket, zone, namespace]));

  const inputs = resources
    .filter(({ type }) => type.startsWith("cloudflare:"))
    .map(({ type, inputs }) => [type.split(":")[2], inputs]);
  expect(Object.fromEntries(inputs)).toMatchObject({
    R2Bucket: { accountId: A },
    Zone: { account: { id: A } },
    WorkersKvNamespace: { accountId: B },
  });
  expect(standIn.requests).toHaveLength(1);
});
