# The docs theme's own settings, with their defaults. ../base/data/site.yaml has those that it shares.
theme: base
sidebar: null # Pages' files, folders, { label, url } and { label, items }. Default: the folders
lastUpdated: true # From front matter, or else from git
showUntranslated: true # A page with no translation shows the first language's text
