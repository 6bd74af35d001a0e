"""The planning board: a page on the user's own machine, over the public functions.

`store` keeps the work on disk, `work` has its scenarios and their history, and `desk` is what all open pages share.
`page` and `views` draw that. `server` and `guard` let only the user in.
"""
