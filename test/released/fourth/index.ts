import { SiteBuilder } from "sitebuilder";
import { run } from "sitebuilder/cli";
import * as plugins from "sitebuilder/plugins";
import config from "./config.ts";

const builder = new SiteBuilder(config.build);
builder.use(plugins.standard(config.plugins)); // Markdown, images, search, feeds and more. Add your own below.
builder.use(new plugins.NgrokPlugin(config.plugins.ngrok));
builder.use(new plugins.FolderPlugin(config.plugins.folder));
run(builder, config);
