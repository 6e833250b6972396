title: Handbook
description: How we work, in one place.
language: en
# For several languages, give each a folder in site/ and list them, the default first:
# languages: [en, fr]
