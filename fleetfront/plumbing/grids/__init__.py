"""Tables as people save them, in and out. Nothing here knows what an instance is.

Reading:

    sheet = load(path)[0]                       # a CSV file is one sheet; a workbook has several
    columns = [
        Column("from", ("origin",), required=True),
        Column("trucks", ("vehicles",)),
        Column("load_t", ("load",), measure=MASS),      # also finds "Load (kg)", and converts
        Column("departs_h", ("departure",), measure=TIME),
    ]
    table = Table(sheet, columns)               # finds the header
    origins = table.texts("from")               # a value a row; None for an empty cell or column
    trucks, loads = table.counts("trucks"), table.numbers("load_t")
    (departs,) = read_times(table, "departs_h")
    table.complain(0, "from", "it is not a site: correct it")   # by index into the lists
    table.note_reading()                        # says what was assumed and ignored
    table.raise_problems()                      # all together, each with table, row and value

Writing is in `write.py`. Text that it writes comes back unchanged from `texts`.
"""
