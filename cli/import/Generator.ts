import type { Folder } from "./Folder.ts";
import type { OldSite } from "./OldSite.ts";

export interface Generator {
  name: string;
  recognises(folder: Folder): boolean;
  read(folder: Folder): OldSite;
}
