layout: post
