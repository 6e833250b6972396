# yaml-language-server: $schema=../../node_modules/sitebuilder/themes/site.schema.json
theme: blog
title: Field Notes
description: Things I have made, read and thought about.
menu:
  - { label: Archive, url: /archive/ }
  - { label: Tags, url: /tags/ }
  - { label: Live, url: /live/ }

# More to try:
# author: Your name
# logo: /logo.svg
# stylesheet: /my.css
# accent: "#c2410c"
# social: [https://github.com/you]
# language: de
# url: https://example.com # Default: the address that you deploy to
