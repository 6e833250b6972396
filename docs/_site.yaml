# The settings with which `npm run docs` builds this folder.
theme: docs
title: SiteBuilder
description: A static site with no server.
lastUpdated: false
sidebar:
  - { label: Overview, url: README.md }
  - tutorial.md
  - label: Guides
    items:
      [
        docs-folder.md,
        folder.md,
        import.md,
        themes.md,
        handbook.md,
        access.md,
        groups.md,
        readers.md,
        team.md,
        assets.md,
        bucket.md,
        live.md,
        layouts.md,
        plugins.md,
        errors.md,
        upgrading.md,
      ]
  - label: Reference
    items:
      [
        settings.md,
        content.md,
        markdown.md,
        templates.md,
        configuration.md,
        ngrok.md,
        glossary.md,
        performance.md,
        architecture.md,
      ]
