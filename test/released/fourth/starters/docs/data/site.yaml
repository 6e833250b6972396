# yaml-language-server: $schema=../../node_modules/sitebuilder/themes/site.schema.json
theme: docs
title: Handbook
description: How we work, in one place.

# More to try:
# logo: /logo.svg
# stylesheet: /my.css
# accent: "#4f46e5"
# editUrl: https://github.com/you/handbook/edit/main/src/site/
# sidebar: [guide, { label: Look up, items: [reference/settings.md] }]
# languages: [en, fr] # The first is at the top of site/, and each other has a folder
