import * as pulumi from "@pulumi/pulumi";

/** The value of an output that is known. */
export const valueOf = (output) => new Promise((resolve) => output.apply(resolve));

/** Runs what follows under Pulumi's mocks, and gives the list that collects each new resource. */
export async function mockStack(
  read: (inputs) => object,
  { preview = false, project = "project" } = {},
) {
  const resources: pulumi.runtime.MockResourceArgs[] = [];
  const newResource = async (resource) => {
    resources.push(resource);
    const isUser = resource.type === "pulumi-nodejs:dynamic/cloudflare:User";
    return { id: resource.name, state: isUser ? await read(resource.inputs) : resource.inputs };
  };
  await pulumi.runtime.setMocks({ newResource, call: () => ({}) }, project, "stack", preview);
  return resources;
}
