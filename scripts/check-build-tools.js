// Plain JavaScript, since it runs when tsx may be missing.
import { existsSync } from "node:fs";

// For `npm install -g git+URL`, npm passes -g on to the install that should fetch the build tools.
if (!existsSync(new URL("../node_modules/tsx", import.meta.url))) {
  console.error(`typewitness cannot be built, as its build tools are not installed.
In a clone, run: npm ci --include=dev
To install globally from a git URL, which npm cannot do in one step, run:
  npm uninstall -g typewitness; npm install -g "./$(npm pack --silent git+URL)"`);
  process.exit(1);
}
