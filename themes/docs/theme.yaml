extends: base
features: [lastUpdated, showUntranslated]
