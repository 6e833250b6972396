import { SiteBuilder } from "sitebuilder";
import { run } from "sitebuilder/cli";
import * as plugins from "sitebuilder/plugins";
import config from "./config.ts";

const builder = new SiteBuilder(config.build);
builder.use(new plugins.CachePlugin(config.plugins.cache));
builder.use(new plugins.MinifyCssPlugin());
builder.use(new plugins.HelpersPlugin(config.plugins.helpers));
builder.use(new plugins.HeadingsPlugin(config.plugins.headings));
builder.use(new plugins.FootnotesPlugin());
builder.use(new plugins.HighlightPlugin(config.plugins.highlight));
builder.use(new plugins.RelativeLinksPlugin());
builder.use(new plugins.PaginationPlugin(config.plugins.pagination));
builder.use(new plugins.NeighboursPlugin(config.plugins.neighbours));
builder.use(new plugins.FeedPlugin(config.plugins.feed));
builder.use(new plugins.SitemapPlugin(config.plugins.sitemap));
builder.use(new plugins.LinkCheckPlugin(config.plugins.linkCheck));
builder.use(new plugins.NgrokPlugin(config.plugins.ngrok));
builder.use(new plugins.FolderPlugin(config.plugins.folder));

run(builder, config);
