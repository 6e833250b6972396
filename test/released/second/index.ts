import { SiteBuilder } from "sitebuilder";
import { run } from "sitebuilder/cli";
import * as plugins from "sitebuilder/plugins";
import config from "./config.ts";

const builder = new SiteBuilder(config.build);
builder.use(new plugins.CachePlugin(config.plugins.cache));

// Styles and scripts
builder.use(new plugins.BundlePlugin());
builder.use(new plugins.MinifyCssPlugin());

// Markdown
builder.use(new plugins.MarkdownPlugin(config.plugins.markdown));
builder.use(new plugins.HeadingsPlugin(config.plugins.headings));
builder.use(new plugins.FootnotesPlugin());
builder.use(new plugins.HighlightPlugin(config.plugins.highlight));
builder.use(new plugins.RelativeLinksPlugin(config.plugins.relativeLinks));
builder.use(new plugins.ImagesPlugin(config.plugins.images));

// The site's shape
builder.use(new plugins.HelpersPlugin(config.plugins.helpers));
builder.use(new plugins.TitlesPlugin());
builder.use(new plugins.PostsPlugin(config.plugins.posts));
builder.use(new plugins.LanguagesPlugin(config.plugins.languages));
builder.use(new plugins.PaginationPlugin(config.plugins.pagination));
builder.use(new plugins.NeighboursPlugin(config.plugins.neighbours));
builder.use(new plugins.NavigationPlugin());
builder.use(new plugins.SearchPlugin());
builder.use(new plugins.FeedPlugin(config.plugins.feed));
builder.use(new plugins.SitemapPlugin(config.plugins.sitemap));
builder.use(new plugins.BasePathPlugin());

// Checks and outputs
builder.use(new plugins.LeftoversPlugin());
builder.use(new plugins.LinkCheckPlugin(config.plugins.linkCheck));
builder.use(new plugins.NgrokPlugin(config.plugins.ngrok));
builder.use(new plugins.FolderPlugin(config.plugins.folder));

run(builder, config);
