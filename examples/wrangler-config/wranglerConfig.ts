import { rm, writeFile } from "node:fs/promises";
import * as pulumi from "@pulumi/pulumi";

interface Props {
  file: string;
  accountId: string;
}

async function write({ file, accountId }: Props): Promise<{ outs: Props }> {
  const config = { name: "example-worker", account_id: accountId };
  await writeFile(file, `${JSON.stringify(config, null, 2)}\n`);
  return { outs: { file, accountId } };
}

const provider: pulumi.dynamic.ResourceProvider<Props, Props> = {
  create: async (props) => ({ id: props.file, ...(await write(props)) }),
  update: (_id, _olds, props) => write(props),
  delete: (_id, { file }) => rm(file, { force: true }),
};

/** A wrangler config file in the program's folder: a dependant that needs no cloud. */
export class WranglerConfig extends pulumi.dynamic.Resource {
  declare readonly accountId: pulumi.Output<string>;

  constructor(name: string, args: { file: string; accountId: pulumi.Input<string> }) {
    super(provider, name, { ...args }, { replaceOnChanges: ["file"] }, "example", "WranglerConfig");
  }
}
