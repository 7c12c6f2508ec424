"""Files of plain arrays.

tables, touchstone   write CSV and Touchstone files
analyser             read a measurement from a Touchstone file
files                make each write safe
encodings            read a user's text, however it was saved
"""
