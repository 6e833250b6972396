extends: base
needs: [pagination]
features: [posts, covers, authors, readingTime, updated, archive, tags, tagFeeds, related, jsonLd]
