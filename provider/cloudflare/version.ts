/** The package's version. A test keeps it equal to the manifests'. */
export const VERSION = "0.10.0";
