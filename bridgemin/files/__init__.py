"""From a file to points. `files.py` leads it through the stages, each of which has a folder.

1. `source` turns its bytes into text, whether it is packed, a workbook, JSON or a well log.
2. `table` finds the table from the first lines, and splits the rows.
3. `columns` chooses the time, the value and the labels.
4. `syntax` reads the cells as times and values.
5. `checks` stops at what looks misread.

`overview.py` gathers what each stage settled, to be shown.
"""
