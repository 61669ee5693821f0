// The command under test.

import path from "node:path";

export const root = path.resolve(__dirname, "../../..");
export const coho = path.resolve(root, process.env.COHO_BINARY ?? "target/debug/coho");
