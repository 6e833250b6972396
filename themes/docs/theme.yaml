extends: base
features: [sharedSidebar, lastUpdated, showUntranslated]
