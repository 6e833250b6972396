import { accessSync, constants } from "node:fs";

/** The bundle is kept in `node_modules`, which a folder with no project may lack. */
export function canKeepBundle(): boolean {
  try {
    accessSync("node_modules", constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
