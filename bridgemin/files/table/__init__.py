"""From lines to fields: the separator, the header, the footer, and the splitting of rows."""
