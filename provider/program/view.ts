import { AsyncResource } from "node:async_hooks";
import type { RegisteredUser } from "./registeredUser";
import { plainOutput, requireOutput } from "./requireOutput";
import { takeSteps } from "./steps";

/** What the constructor returns in place of the resource. The top of resource.ts says why. */
export function viewForDependants<Resource>(
  user: RegisteredUser & { resource: Resource },
): Resource {
  const outputs = takeSteps(user);
  // Unbound, a use inside a transform of an inline program would not find Pulumi's engine.
  const plain = AsyncResource.bind((name: string) => plainOutput(user, outputs, name));
  const required = AsyncResource.bind((name: unknown) => requireOutput(user, outputs, name));

  const view = Object.create(user.resource) as Resource;
  for (const name of Object.keys(outputs)) {
    // An output can end the run, so it is made only when the program takes it.
    let output: unknown;
    // Exporting the whole resource must not demand an account.
    Object.defineProperty(view, name, {
      get: () => (output ??= plain(name)),
      enumerable: name !== "accountId",
    });
  }
  return Object.defineProperty(view, "requireOutput", { value: required, writable: true });
}
