import { chmodSync } from "node:fs";
import path from "node:path";
import { writeFiles } from "./scratch";
import { BUCKETS, PRELUDE } from "./stack";

/** Installs a plugin for `site:index:Site`. The code makes its children from `name`, `inputs` and `parent`. */
export function addComponentPlugin({ project, env }, children: string) {
  writeFiles(project, {
    "plugin.js": `${PRELUDE + BUCKETS}
      async function construct(name, type, inputs, options) {
        const parent = new pulumi.ComponentResource(type, name, {}, options);
        ${children}
        return { urn: parent.urn, state: {} };
      }
      pulumi.provider.main({ version: "1.0.0", construct }, process.argv.slice(2));`,
  });
  const launcher = "plugins/resource-site-v1.0.0/pulumi-resource-site";
  writeFiles(env.PULUMI_HOME, { [launcher]: `#!/bin/sh\nexec node ${project}/plugin.js "$@"\n` });
  chmodSync(path.join(env.PULUMI_HOME, launcher), 0o755);
}
