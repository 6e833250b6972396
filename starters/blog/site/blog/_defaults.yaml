layout: post
tags: [post]
