"""From a data file to a series. `FileReading`, in `reader.py`, takes the file through five stages, a folder each.

1. `source` turns the bytes into lines of text, also for a packed file, a workbook, JSON or a well log.
2. `table` finds the separator and the header from the first lines, and splits the rows into cells.
3. `columns` chooses the columns of the time, the value and the labels.
4. `syntax` parses their cells as times and numbers.
5. `checks` refuses, or warns of, what parses but looks misread, such as -9999 for no value.

`parsing.py` runs the last two, and `bridgemin.series.rows` then sorts and merges the rows into `Points`, the series.
Arrays and a config's lists become rows in `arrays.py`. `overview.py` gathers each stage's result for `bridgemin read`.
"""
