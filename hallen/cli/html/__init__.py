"""The page of a deck's report.

page       the HTML
tables     what the antenna is made of
pictures   its figures
manifest   the list of files that it carries, so that a later report replaces only those
"""
