extends: base
features: [sharedSidebar, lastUpdated, owners, showUntranslated]
