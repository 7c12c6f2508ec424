"""Files of plain arrays: CSV `tables` and `touchstone`. `files` makes each write safe, and
`encodings` reads a user's text."""
