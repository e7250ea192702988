import { join } from "node:path";
import { packageRoot } from "../project/installation.ts";
import { bundle } from "./bundle.ts";

await bundle(join(packageRoot, "dist"));
