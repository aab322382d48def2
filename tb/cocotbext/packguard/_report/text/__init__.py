"""Each kind of result in words. The terminal prints them, and `page` lays some of them out."""
