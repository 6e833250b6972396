# The blog's own settings, with their defaults. ../base/data/site.yaml has those that it shares.
theme: base
intro: null # Markdown for the home page, or false. Default: the text of site/index.md, or else the description
posts: true # If no page is a post by its folder or its tags, every dated page is one
covers: true
authors: true
readingTime: true
updated: true
archive: true
tags: true
related: true
jsonLd: true
