import * as pulumi from "@pulumi/pulumi";

/** The output of this name, where no type has it, as on a resource to which Pulumi has added it. */
export function outputOf(owner: object, name: string): pulumi.Output<unknown> {
  const value: unknown = Reflect.get(owner, name);
  return pulumi.Output.isInstance(value) ? value : pulumi.output(value);
}

/** The output's value without its secrecy and dependencies; undefined where it is unknown. */
export async function awaitValue<T>(output: pulumi.Output<T>): Promise<T | undefined> {
  let value: T | undefined;
  // A promise that the apply resolves would hang on an unknown value, since the apply is skipped.
  // isSecret is the one public promise that settles either way.
  await pulumi.isSecret(
    output.apply((known) => {
      value = known;
    }),
  );
  return value;
}
