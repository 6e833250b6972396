title: Field Notes
description: A small site that lives at the edge, with no server behind it.
language: en
# The feed and the sitemap use the address you deploy to, unless you set another:
# url: https://example.com
menu:
  - { label: Blog, url: /blog/ }
  - { label: Tags, url: /tags/ }
  - { label: Live, url: /live/ }
