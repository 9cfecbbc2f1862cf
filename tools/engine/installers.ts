import { chmod, copyFile, mkdir } from "node:fs/promises";
import path from "node:path";
import { CHECKOUT, mustRun } from "../process";

/** The engine's version. A test keeps it equal to the one in go/go.mod. */
export const ENGINE_VERSION = "3.281.0";

/** The executable that hosts dynamic providers. It ships in the npm package. */
export const PROVIDER_HOST = "pulumi-resource-pulumi-nodejs";

/** One way to get a Pulumi engine. */
export interface Installer {
  name: string;
  /** What it does and about how long that takes. */
  announcement: string;
  /** Puts the executables into `bin` under the folder. */
  install: (folder: string) => Promise<void>;
}

/** Pulumi's own installer, which gives a complete Pulumi. */
export const officialDownload: Installer = {
  name: "download",
  announcement: `Downloading Pulumi ${ENGINE_VERSION} (about a minute, once)`,
  async install(root) {
    const { PulumiCommand } = await import("@pulumi/pulumi/automation");
    const { SemVer } = await import("semver");
    await PulumiCommand.install({ root, version: new SemVer(ENGINE_VERSION) });
  },
};

/** A build of the Go module in go/, which gives everything but the Node language host. */
export const goBuild: Installer = {
  name: "go",
  announcement: `Building Pulumi ${ENGINE_VERSION} with Go (about 5 minutes on two cores, once)`,
  async install(root) {
    const bin = path.join(root, "bin");
    await mkdir(bin);
    const version = `github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v${ENGINE_VERSION}`;
    await mustRun(
      "go",
      [
        "build",
        // Without optimisation the build takes little over half as long.
        "-gcflags=all=-N -l -dwarf=false",
        // Every run derives a key from the passphrase, which is slow in unoptimised code.
        "-gcflags=std=-dwarf=false",
        `-ldflags=-s -w -X ${version}`,
        `-o=${path.join(bin, "pulumi")}`,
        "github.com/pulumi/pulumi/pkg/v3/cmd/pulumi",
      ],
      { cwd: path.join(CHECKOUT, "tools/engine/go"), env: { ...process.env, CGO_ENABLED: "0" } },
    );
    // Pulumi warns about a provider host that is not beside it.
    const host = path.join(bin, PROVIDER_HOST);
    await copyFile(path.join(CHECKOUT, "node_modules/@pulumi/pulumi", PROVIDER_HOST), host);
    await chmod(host, 0o755);
  },
};
