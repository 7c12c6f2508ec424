"""Files of plain arrays.

tables, touchstone   write CSV and Touchstone files
analyser             read a measurement from a Touchstone file
encodings            read a user's text, however it was saved
files, output        make each write safe; put a run's files in their folder, all or none
"""
